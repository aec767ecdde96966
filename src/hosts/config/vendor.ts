import type { AppLayout, ConfigFile } from '../../model/hosting.js';
import type { Deployed } from '../serving/deployed.js';
import type { Host } from '../serving/host.js';
import type { Changes, Writer } from './changes.js';
import type { Remarks } from './text.js';

/** A published app, in the folder that is deployed. */
export interface VendorApp {
  /** The folder of the app's page. */
  root: string;
  /** The folder that is deployed. */
  top: string;
  layout: AppLayout;
  /** The URL paths of the app's files. */
  paths: string[];
}

/** A host that acts on config files in the site. bootlens reads those files, models the host, and writes to them. */
export interface Vendor {
  configNames: string[];
  /** Its fallback answers for the whole site, and can't be limited to an app below a path. */
  hasSiteWideFallback?: boolean;
  /** Where a config file is looked for, if not in the site's folders from the inside out. */
  placesOf?(name: string, folders: string[]): string[];
  /** The folder in which the host reads its config, if not the one that is deployed. */
  homeOf?(top: string): string;
  /** The host of a site whose app is at the path `base`, with notes for the reader of the run. */
  model(
    site: Deployed,
    base: string,
    fileNamed: (name: string) => ConfigFile | undefined,
    remarks: Remarks,
  ): Model | Promise<Model>;
  /** What writes each file, by its name. `wanted` is the file that the user has named. */
  writers(app: VendorApp, files: ConfigFile[], wanted: string | undefined): Record<string, Writer>;
  /** The changes as a text to merge by hand, where new files would not do for that. */
  snippet?: (changes: Changes) => string;
  /** What keeps a fallback that the user already has from answering for a missing asset. */
  guardSnippet?: (changes: Changes) => string;
}

type Model = [Host, ...notes: string[]];

export const noteOnRoles = (roles: string[]): string[] =>
  roles.length > 0
    ? [`The page needs the role ${roles.join(' or ')}, so it was checked for a visitor who is signed in with that.`]
    : [];

/** A writer that is given only some of the changes. */
export const writerOfOnly =
  (writer: Writer, ...keys: (keyof Changes)[]): Writer =>
  (text, changes) =>
    writer(text, { ...Object.fromEntries(keys.map((key) => [key, changes[key]])), layout: changes.layout });
