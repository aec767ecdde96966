import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { redactUrls } from '../model/evidence/redact.js';
import { installedFrom } from '../commands/init/package-source.js';
import { pipelines } from '../commands/init/pipelines.js';
import { findProject } from '../commands/init/project.js';
import { cannotWrite, writeAtomically } from '../runs/output/folder.js';
import { BootlensError } from '../util/errors.js';
import { isHttp } from '../util/url.js';

export interface InitFlags {
  project?: string;
  production?: string;
  ci?: keyof typeof pipelines;
  force?: boolean;
  package?: string;
}

const CONFIG = 'bootlens.config.json';

function adviceOnSource(source: string, pipeline: string): string[] {
  if (!source)
    return [
      `In ${pipeline}, set BOOTLENS_PACKAGE to a git URL or a tarball of bootlens. Until then its first step stops.`,
    ];
  return source.includes('file:')
    ? [`The pipeline installs ${source}. Commit that, or set BOOTLENS_PACKAGE to a source that the runner can reach.`]
    : [];
}

export async function initCommand({
  project: given,
  production,
  ci,
  force,
  package: source = installedFrom() ?? '',
}: InitFlags): Promise<void> {
  if (
    production !== undefined &&
    (!isHttp(production) || !URL.canParse(production) || redactUrls(production) !== production)
  ) {
    throw new BootlensError('--production takes an http:// or https:// URL with no secret in it.');
  }
  const project = await findProject(given);
  const config = {
    $schema: './node_modules/bootlens/bootlens.schema.json',
    targets: { local: { folder: project.publish }, ...(production && { production: { url: production } }) },
  };
  const files = [
    // A second config would make every command ambiguous.
    ...(existsSync('bootlens.config.mjs') ? [] : [[CONFIG, `${JSON.stringify(config, null, 2)}\n`] as const]),
    ...(ci
      ? [[pipelines[ci].file, pipelines[ci].render({ project, production: production ?? '', source })] as const]
      : []),
  ];
  const due = files.filter(([path]) => force === true || !existsSync(path));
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
  const next = [
    `dotnet publish "${project.file}" -c Release -o "${project.publish}"`,
    'npx --no bootlens check',
    'Add bootlens-report/ to .gitignore.',
    ...(ci ? adviceOnSource(source, pipelines[ci].file) : []),
  ];
  console.log(`\nNext:\n${next.map((line) => `  ${line}`).join('\n')}`);
}
