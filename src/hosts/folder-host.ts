// Puts a preset and the user's config together, as the host of one folder.
import type { ConfigFile, HostDraft, Hosting } from '../model/hosting.js';
import type { HostPresetName } from '../model/names.js';
import { decodedPath } from '../util/url.js';
import { readEndpoints } from './aspnet/endpoints.js';
import { aspnetPreset, staticAssetsPreset } from './aspnet/model.js';
import { azureVendor } from './azure/vendor.js';
import { cloudflareVendor } from './cloudflare/vendor.js';
import { Remarks } from './config/text.js';
import type { Vendor } from './config/vendor.js';
import { githubPagesPreset, jekyllFor } from './github-pages/model.js';
import { iisVendor } from './iis/vendor.js';
import { netlifyVendor } from './netlify/vendor.js';
import { pickHost } from './pick-host.js';
import { configFoldersOf, findConfigFile, siteFolderOf } from './serving/config-files.js';
import { forwardingHost } from './serving/forwarding-host.js';
import type { Host } from './serving/host.js';
import { recommendedPreset, withBlock } from './serving/presets.js';
import { staleSiblingsIn } from './serving/stale-siblings.js';
import { staticSite } from './serving/static-site.js';
import { webServers } from './web-servers.js';

const MONTH_MS = 30 * 24 * 3600 * 1000;

export const vendors = {
  'azure-swa': azureVendor,
  'cloudflare-pages': cloudflareVendor,
  netlify: netlifyVendor,
  iis: iisVendor,
};
export type VendorName = keyof typeof vendors;
export const isVendor = (name: string): name is VendorName => name in vendors;

const presets = {
  recommended: recommendedPreset,
  aspnet: aspnetPreset,
  'static-assets': staticAssetsPreset,
  'github-pages': githubPagesPreset,
  nginx: webServers.nginx.preset,
  apache: webServers.apache.preset,
  caddy: webServers.caddy.preset,
};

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

async function configFilesOf(vendor: Vendor, folders: string[], draft: HostDraft | undefined): Promise<ConfigFile[]> {
  const found = await Promise.all(
    vendor.configNames.map(
      async (file) =>
        draft?.files?.find((each) => each.name === file) ??
        findConfigFile(file, vendor.placesOf?.(file, folders) ?? folders),
    ),
  );
  return found.filter((file) => file !== undefined);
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
      await configFilesOf(vendors[name], folders, draft),
      new Remarks(),
      siteFolderOf(root, prefix),
    ];
    const [host, ...more] = await vendors[name].model(
      { folder: top ?? root, prefix: top ? '/' : prefix, liveSince, overlay: draft?.overlay },
      prefix,
      (wanted) => files.find((file) => file.name === wanted),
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
