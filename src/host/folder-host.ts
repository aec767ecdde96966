// Puts a preset and the user's config together, as the host of one folder.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { AZURE_CONFIG, readAzureConfig } from '../host-config/azure/read.js';
import { readWebConfig } from '../host-config/iis/read.js';
import { WEB_CONFIG } from '../host-config/iis/xml.js';
import { readHeadersFile } from '../host-config/pages/headers-file.js';
import { readNetlifyToml } from '../host-config/pages/netlify-toml.js';
import { readRedirectsFile } from '../host-config/pages/redirects-file.js';
import { Remarks } from '../host-config/text.js';
import type { ConfigFile, HostDraft, Hosting } from '../model/hosting.js';
import type { HostPresetName } from '../model/names.js';
import { decodedPath } from '../util/url.js';
import { configFoldersOf, findConfigFile, siteFolderOf } from './config-files.js';
import { readEndpoints } from './endpoints.js';
import { forwardingHost } from './forwarding-host.js';
import type { Host } from './host.js';
import { artifactWorkflowAbove, pickHost } from './pick-host.js';
import { presets, withBlock } from './presets.js';
import { staleSiblingsIn } from './stale-siblings.js';
import { staticSite } from './static-site.js';
import { azureHost, rolesForPage } from './vendors/azure.js';
import { cloudflarePagesHost } from './vendors/cloudflare-pages.js';
import type { Deployed } from './vendors/deployed.js';
import { iisHost } from './vendors/iis.js';
import { netlifyHost, netlifyRolesForPage } from './vendors/netlify.js';

const MONTH_MS = 30 * 24 * 3600 * 1000;

/** The files that each host reads. */
export const configNames = {
  'azure-swa': [AZURE_CONFIG],
  'cloudflare-pages': ['_headers', '_redirects'],
  netlify: ['_headers', '_redirects', 'netlify.toml'],
  iis: [WEB_CONFIG],
};
export type VendorName = keyof typeof configNames;
export const isVendor = (name: string): name is VendorName => name in configNames;

export interface FolderHost {
  name: HostPresetName;
  host: Host;
  hosting: Hosting;
  files: ConfigFile[];
  /** What the reader of a run should know about the choice. */
  notes: string[];
}

export interface HostWish {
  /** Without one, the host is picked from the folder. */
  host?: HostPresetName;
  draft?: HostDraft;
  /** When the files went live; by default a month ago. */
  liveSince?: Date;
}

async function configFilesOf(name: VendorName, folders: string[], draft: HostDraft | undefined): Promise<ConfigFile[]> {
  // netlify.toml stays in the repository, where a command is run, and IIS's site is the outermost folder with a web.config.
  const placesOf = (file: string) =>
    file === 'netlify.toml' ? [...folders, '.'] : file === WEB_CONFIG ? folders.toReversed() : folders;
  const found = await Promise.all(
    configNames[name].map(
      async (file) => draft?.files?.find((each) => each.name === file) ?? findConfigFile(file, placesOf(file)),
    ),
  );
  return found.filter((file) => file !== undefined);
}

/** The folder that IIS serves: the publish folder, where the web.config of a publish belongs, unless only wwwroot has one. */
export function iisFolderOf(top: string): string {
  const hasConfig = (folder: string) => ['web.config', 'Web.config'].some((name) => existsSync(join(folder, name)));
  return basename(top) === 'wwwroot' && hasConfig(dirname(top)) ? dirname(top) : top;
}

const noteOnRoles = (roles: string[]): string[] =>
  roles.length > 0
    ? [`The page needs the role ${roles.join(' or ')}, so it was checked for a visitor who is signed in with that.`]
    : [];

async function vendorHost(
  name: VendorName,
  site: Deployed,
  base: string,
  files: ConfigFile[],
  remarks: Remarks,
): Promise<[Host, ...notes: string[]]> {
  const fileNamed = (wanted: string) => files.find((file) => file.name === wanted);
  if (name === 'iis')
    return [
      await iisHost({ ...site, folder: iisFolderOf(site.folder) }, readWebConfig(fileNamed(WEB_CONFIG), remarks)),
    ];
  if (name === 'azure-swa') {
    const config = readAzureConfig(fileNamed(AZURE_CONFIG), remarks);
    return [azureHost(site, config, base), ...noteOnRoles(rolesForPage(config, base))];
  }
  const headers = readHeadersFile(fileNamed('_headers'), name, remarks);
  const redirects = readRedirectsFile(fileNamed('_redirects'), name, remarks);
  if (name === 'cloudflare-pages') {
    if (existsSync(join(site.folder, '_worker.js')))
      remarks.add('not-modelled', { file: '_worker.js', line: 1 }, 'a worker that answers requests itself');
    return [cloudflarePagesHost(site, headers, redirects)];
  }
  const toml = readNetlifyToml(fileNamed('netlify.toml'), remarks);
  const rules = [...headers, ...toml.headers];
  for (const { place } of rules.flatMap(({ set }) => set.get('basic-auth') ?? []))
    remarks.add('not-modelled', place, 'the password; the site was checked as by a visitor who has it');
  const all = [...redirects, ...toml.redirects];
  return [netlifyHost(site, rules, all, base), ...noteOnRoles(netlifyRolesForPage(all, base))];
}

async function jekyllFor(root: string): Promise<[runs: boolean, ...notes: string[]]> {
  if (existsSync(join(root, '.nojekyll'))) return [false];
  const workflow = await artifactWorkflowAbove(root);
  return workflow
    ? [false, `The workflow ${workflow} deploys an artifact, so Jekyll was taken not to run.`]
    : [
        true,
        'With no .nojekyll, Jekyll was taken to run, as it does on a deploy from a branch. It does not with actions/deploy-pages.',
      ];
}

/** The host of the app in `root`, which is served at the path `base`. */
export async function folderHost(
  root: string,
  base: string,
  { host: given, draft, liveSince = new Date(Date.now() - MONTH_MS) }: HostWish,
): Promise<FolderHost> {
  const prefix = decodedPath(base);
  const folders = configFoldersOf(root, prefix);
  const picked = given === undefined ? await pickHost(folders) : undefined;
  const name = given ?? picked?.name ?? 'recommended';
  const isDefault = given === undefined && !picked;
  const notes = picked ? [`The folder was served as ${name}, since ${picked.reason}.`] : [];
  const site = { root, base, liveSince };

  if (isVendor(name)) {
    const [files, remarks, top] = [
      await configFilesOf(name, folders, draft),
      new Remarks(),
      siteFolderOf(root, prefix),
    ];
    const [host, ...more] = await vendorHost(
      name,
      { folder: top ?? root, prefix: top ? '/' : prefix, liveSince, overlay: draft?.overlay },
      prefix,
      files,
      remarks,
    );
    const hosting = { isDefault, files: files.map(({ path }) => path), remarks: remarks.all };
    // With a config that the host refuses there is no site, so the files are checked on a host that does no harm.
    return {
      name,
      hosting,
      files,
      notes: [...notes, ...more],
      host: remarks.hasRejection ? staticSite({ ...site, preset: presets.recommended }) : host,
    };
  }
  const [jekyll, ...more] = name === 'github-pages' ? await jekyllFor(root) : [false];
  const preset = draft?.blockFor ? withBlock(presets[name], draft.blockFor) : presets[name];
  const endpoints = name === 'static-assets' ? await readEndpoints(root) : undefined;
  const withheld = isDefault ? await staleSiblingsIn(root) : undefined;
  const host = draft?.servedAt
    ? forwardingHost(draft.servedAt)
    : staticSite({ ...site, preset, jekyll, endpoints, withheld });
  return { name, host, hosting: { isDefault, files: [], remarks: [] }, files: [], notes: [...notes, ...more] };
}
