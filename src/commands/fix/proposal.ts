// The text of each config file, with the needed changes merged in.
import { dirname, join, relative, sep } from 'node:path';
import { type Changes, Untouchable, type Writer } from '../../hosts/config/changes.js';
import { type PolicyNeeds, repairPolicy } from '../../hosts/config/repair-policy.js';
import { type VendorName, vendors } from '../../hosts/folder-host.js';
import { siteFolderOf } from '../../hosts/serving/config-files.js';
import type { ConfigFile, Place } from '../../model/hosting.js';
import type { AppOnDisk } from './needed-changes.js';

/** A site's folder on a host that acts on config files. */
export interface VendorSite {
  host: VendorName;
  root: string;
  app: AppOnDisk;
  /** The file that --write names. The host's other files then get only what keeps a missing file from being cached. */
  wanted?: Pick<ConfigFile, 'name' | 'path'>;
}

/** The folder that is deployed, in which the host looks for its files. */
export const topOf = ({ root, app }: VendorSite): string => siteFolderOf(root, app.layout.base) ?? root;

export function writersFor(site: VendorSite, files: ConfigFile[]): Record<string, Writer> {
  const { host, root, app, wanted } = site;
  return vendors[host].writers({ ...app, root, top: topOf(site) }, files, wanted?.name);
}

/** A Content Security Policy that refuses the boot: where it is set, its value, and what it has to allow. */
export interface PolicyFault {
  place: Place;
  value: string;
  needs: PolicyNeeds;
}

/** The host's files with the changes in them. A file that is not there, and needs no change, stays away. */
export function withChanges(
  site: VendorSite,
  files: ConfigFile[],
  changes: Changes,
  policy?: PolicyFault,
): ConfigFile[] {
  const { host, wanted } = site;
  const writers = writersFor(site, files);
  const home = vendors[host].homeOf?.(topOf(site)) ?? topOf(site);
  const folder = wanted && wanted.name !== 'netlify.toml' ? dirname(wanted.path) : home;
  const absent = Object.keys(writers)
    .filter((name) => !files.some((file) => file.name === name))
    .map((name): ConfigFile => ({
      name,
      path: name === wanted?.name ? wanted.path : join(folder, name),
      text: '',
      encoding: 'utf-8',
    }));
  return [...files, ...absent].flatMap((file) => {
    const isWanted = !wanted || file.name === wanted.name;
    // A file in a publish folder is not the place for a lasting change, so only those beside the named one are written.
    if (!isWanted && relative(dirname(wanted.path), file.path).replaceAll(sep, '/') !== file.name)
      return files.includes(file) ? file : [];
    const repaired =
      isWanted && policy?.place.file === file.name
        ? repairPolicy(file.text, policy.place, policy.value, policy.needs)
        : file.text;
    const text =
      writers[file.name]?.(repaired, isWanted ? changes : { layout: changes.layout, unguarded: changes.unguarded }) ??
      repaired;
    if (text !== file.text && /\r(?!\n)/.test(file.text))
      throw new Untouchable(
        { file: file.name, line: 1 },
        'its lines end in a carriage return alone; save it with LF or CRLF',
      );
    return text || files.includes(file) ? { ...file, text } : [];
  });
}

/** What the changes come to in files of their own, to be merged by hand. */
export function snippetsFor(site: VendorSite, changes: Changes): string {
  const { snippet, guardSnippet } = vendors[site.host];
  if (snippet) return snippet(changes);
  const guard = guardSnippet?.(changes);
  const files = withChanges(site, [], changes).map(({ name, text }) => `In ${name}:\n${text.trimEnd()}`);
  return [...files, ...(guard && changes.unguarded?.length ? [`Before the fallback, or in it:\n${guard}`] : [])].join(
    '\n\n',
  );
}
