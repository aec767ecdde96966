import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pinnedSdkOf } from '../commands/init/global-json.js';
import { type Install, SOURCE_KINDS } from '../commands/init/install.js';
import { HISTORY_BRANCH, monitors } from '../commands/init/monitor.js';
import {
  installedFrom,
  type Installer,
  ownFolder,
  ownInstaller,
  sourceInPipeline,
} from '../commands/init/package-source.js';
import { pipelines } from '../commands/init/pipelines.js';
import { findProject, type Project } from '../commands/init/project.js';
import { isInside, pathFrom, repositoryRoot } from '../commands/init/repository.js';
import type { Setup } from '../commands/init/setup.js';
import { toolManifestSetup } from '../commands/init/tool-manifest.js';
import { redactUrls } from '../model/evidence/redact.js';
import { cannotWrite, writeAtomically } from '../runs/output/folder.js';
import { BootlensError } from '../util/errors.js';
import { isHttp } from '../util/url.js';

export interface InitFlags {
  project?: string;
  production?: string;
  monitor?: string;
  ci?: keyof typeof pipelines;
  force?: boolean;
  package?: string;
  install?: Installer;
}

const [CONFIG, CONFIG_AS_CODE] = ['bootlens.config.json', 'bootlens.config.mjs'];

function adviceOnSource({ installer, source }: Install, pipeline: string): string[] {
  if (!source)
    return [`In ${pipeline}, set BOOTLENS_PACKAGE to ${SOURCE_KINDS[installer]}. Until then its first step stops.`];
  if (/^(?!file:|git\+file:)[a-z+]{3,}:/.test(source)) return [];
  return [
    `The pipeline installs from ${source}, so the runner must have that. Commit it, or change BOOTLENS_PACKAGE in ${pipeline}.`,
  ];
}

function gateSetup(
  project: Project,
  ci: keyof typeof pipelines,
  production: string,
  install: Install,
  root: string,
): Setup {
  if (!isInside(root, project.file))
    throw new BootlensError(
      `${project.file} is outside ${root}, so a pipeline there can't build it. Run "init" in the project's repository.`,
    );
  const pinned = pinnedSdkOf(project.file, root);
  const config = existsSync(CONFIG_AS_CODE) ? CONFIG_AS_CODE : CONFIG;
  const file = pathFrom('.', join(root, pipelines[ci].file));
  const text = pipelines[ci].render({
    ...project,
    project: pathFrom(root, project.file),
    globalJson: pinned && pathFrom(root, pinned.file),
    config: pathFrom(root, '.') === '.' ? undefined : pathFrom(root, config),
    production,
    install,
  });
  return { files: [[file, text]], next: adviceOnSource(install, file) };
}

/** The schema gives an editor its hints. The .NET tool's copy is outside the repository, so a config can't name it. */
function schemaPath({ installer }: Install, root: string): string | undefined {
  if (installer === 'dotnet') return undefined;
  const folder = isInside(root, ownFolder()) ? pathFrom('.', ownFolder()) : 'node_modules/bootlens';
  return `${folder.startsWith('..') ? '' : './'}${folder}/bootlens.schema.json`;
}

async function projectSetup(
  { project: given, production, ci }: InitFlags,
  install: Install,
  root: string,
): Promise<Setup[]> {
  const project = await findProject(given, root);
  const config = {
    $schema: schemaPath(install, root),
    targets: { local: { folder: project.publish }, ...(production && { production: { url: production } }) },
  };
  const isTool = install.installer === 'dotnet';
  const own: Setup = {
    // A second config would make every command ambiguous.
    files: existsSync(CONFIG_AS_CODE) ? [] : [[CONFIG, `${JSON.stringify(config, null, 2)}\n`]],
    next: [
      `dotnet publish "${project.file}" -c Release -o "${project.publish}"`,
      isTool ? 'bootlens check, or with a tool manifest: dotnet bootlens check' : 'npx --no bootlens check',
      'Add bootlens-report/ to .gitignore.',
    ],
  };
  return [
    own,
    ...(isTool ? [toolManifestSetup(install, root)] : []),
    ...(ci ? [gateSetup(project, ci, production ?? '', install, root)] : []),
  ];
}

function monitorSetup(
  url: string,
  { ci = 'github', project, production }: InitFlags,
  install: Install,
  root: string,
): Setup {
  if ((project ?? production) !== undefined)
    throw new BootlensError('--monitor writes a pipeline of its own. Run "init" again for --project and --production.');
  const file = pathFrom('.', join(root, monitors[ci].file));
  return {
    files: [[file, monitors[ci].render({ url, install })]],
    next: [
      'Add the secret BOOTLENS_NOTIFY, with the address of a webhook of Slack or Teams, or of your own.',
      `Commit ${file} to the default branch${ci === 'azure' ? ', and make a pipeline of it' : ''}.`,
      `The history and its reports go to the branch ${HISTORY_BRANCH}, which all who can read the repository can read.`,
      ...adviceOnSource(install, file),
    ],
  };
}

async function writeNew(files: Setup['files'], force = false): Promise<void> {
  const due = files.filter(([path]) => force || !existsSync(path));
  if (due.length === 0)
    throw new BootlensError(
      `Nothing was written: ${files.map(([path]) => path).join(' and ') || 'a config'} ${files.length > 1 ? 'exist' : 'exists'} already. --force overwrites.`,
    );
  for (const file of files) {
    const [path, content] = file;
    if (due.includes(file)) {
      await mkdir(dirname(path), { recursive: true }).catch((error: unknown) =>
        Promise.reject(cannotWrite(path, error)),
      );
      await writeAtomically(path, content);
    }
    console.log(due.includes(file) ? `Wrote ${path}` : `Kept ${path}, which exists already; --force overwrites it.`);
  }
}

export async function initCommand(flags: InitFlags, version: string): Promise<void> {
  const { production, monitor, force, install: installer = ownInstaller() } = flags;
  for (const [flag, url] of Object.entries({ '--production': production, '--monitor': monitor }))
    if (url !== undefined && (!isHttp(url) || !URL.canParse(url) || redactUrls(url) !== url))
      throw new BootlensError(`${flag} takes an http:// or https:// URL with no secret in it.`);
  const root = repositoryRoot();
  const source = flags.package ?? (installer === 'npm' ? installedFrom(root) : undefined) ?? '';
  const install = { installer, version, source: sourceInPipeline(source, root) };
  const setups =
    monitor === undefined ? await projectSetup(flags, install, root) : [monitorSetup(monitor, flags, install, root)];
  await writeNew(
    setups.flatMap(({ files }) => files),
    force,
  );
  console.log(`\nNext:\n${setups.flatMap(({ next }) => next.map((line) => `  ${line}`)).join('\n')}`);
}
