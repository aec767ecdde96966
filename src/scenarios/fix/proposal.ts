// The text of each config file, with the needed changes merged in.
import { dirname, join, posix, relative, sep } from 'node:path';
import { AZURE_CONFIG } from '../../host-config/azure/read.js';
import { excludeSnippet, writeAzureConfig } from '../../host-config/azure/write.js';
import { Untouchable, type Changes, type Writer } from '../../host-config/changes.js';
import { webConfigSnippet, webConfigWriter } from '../../host-config/iis/write.js';
import { WEB_CONFIG } from '../../host-config/iis/xml.js';
import { ASSET_FOLDERS } from '../../host-config/layout.js';
import {
  guardSnippet,
  headersFileWriter,
  NOT_FOUND_PAGE,
  redirectsFileWriter,
  writeNetlifyToml,
} from '../../host-config/pages/write.js';
import { repairPolicy, type PolicyNeeds } from '../../host-config/repair-policy.js';
import { siteFolderOf } from '../../host/config-files.js';
import { iisFolderOf, type VendorName } from '../../host/folder-host.js';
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

/** The names of the pages that give Cloudflare a 404 for a missing asset, from the top of the site. */
export function notFoundPagesOf(site: VendorSite): { name: string; folder: string }[] {
  const below = relative(topOf(site), site.root).replaceAll(sep, '/');
  const { layout, paths } = site.app;
  return ASSET_FOLDERS.map((name) => ({
    name: posix.join(below, name, '404.html'),
    folder: `${layout.base}${name}/`,
  })).filter(({ folder }) => site.host === 'cloudflare-pages' && paths.some((path) => path.startsWith(folder)));
}

function writersFor(site: VendorSite, files: ConfigFile[]): Record<string, Writer> {
  const { host, root, wanted } = site;
  if (host === 'azure-swa') return { [AZURE_CONFIG]: writeAzureConfig };
  if (host === 'iis') {
    const below = relative(iisFolderOf(topOf(site)), root).replaceAll(sep, '/');
    return { [WEB_CONFIG]: webConfigWriter(below && `${below}/`) };
  }
  const only =
    (writer: Writer, pick: (changes: Changes) => Partial<Changes>): Writer =>
    (text, changes) =>
      writer(text, { layout: changes.layout, ...pick(changes) });
  const hasToml = files.some(({ name }) => name === 'netlify.toml');
  if (wanted ? wanted.name === 'netlify.toml' : hasToml)
    return {
      'netlify.toml': writeNetlifyToml,
      _redirects: only(redirectsFileWriter(host), ({ unguarded }) => ({ unguarded })),
    };
  // Netlify reads _redirects first, so a fallback there would hide the rules of netlify.toml.
  const hasTomlRules = files.some(({ name, text }) => name === 'netlify.toml' && /^[^#\n]*\bredirects\b/m.test(text));
  const pages = notFoundPagesOf(site).map(({ name, folder }): [string, Writer] => [
    name,
    (text, { unguarded }) => text || (unguarded?.includes(folder) ? NOT_FOUND_PAGE : ''),
  ]);
  return {
    ...Object.fromEntries(pages),
    _headers: headersFileWriter(host),
    _redirects: only(redirectsFileWriter(host), ({ unguarded, fallback }) => ({
      unguarded,
      fallback: fallback && !hasTomlRules,
    })),
    ...(hasTomlRules && {
      'netlify.toml': only(writeNetlifyToml, ({ unguarded, fallback }) => ({ unguarded, fallback })),
    }),
  };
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
  const home = host === 'iis' ? iisFolderOf(topOf(site)) : topOf(site);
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
  if (site.host === 'iis') return webConfigSnippet(changes);
  const guard = site.host === 'azure-swa' ? excludeSnippet(changes) : site.host === 'netlify' && guardSnippet(changes);
  const files = withChanges(site, [], changes).map(({ name, text }) => `In ${name}:\n${text.trimEnd()}`);
  return [...files, ...(guard && changes.unguarded?.length ? [`Before the fallback, or in it:\n${guard}`] : [])].join(
    '\n\n',
  );
}
