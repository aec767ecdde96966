// Holds what a build needs against what each browser version has.
import { isDotnetScript } from '../names.js';
import type { Feature, OldestBrowsers } from '../../model/browsers.js';
import type { Site } from '../../model/run.js';
import type { Markup } from '../../model/site.js';
import { byVersion } from '../../util/lists.js';
import { firstVersions } from './first-versions.js';

export interface BuildNeed {
  feature: Feature;
  /** The file that needs it. */
  url: string;
}

export interface BrowserVersion {
  /** As browser-compat-data calls it. */
  id: string;
  version: string;
}

/** By browserslist's id: the id in browser-compat-data, and the name. */
const BROWSERS: Record<string, [id: string, name: string] | undefined> = {
  chrome: ['chrome', 'Chrome'],
  and_chr: ['chrome_android', 'Chrome for Android'],
  edge: ['edge', 'Edge'],
  firefox: ['firefox', 'Firefox'],
  and_ff: ['firefox_android', 'Firefox for Android'],
  ie: ['ie', 'Internet Explorer'],
  opera: ['opera', 'Opera'],
  op_mob: ['opera_android', 'Opera for Android'],
  safari: ['safari', 'Safari'],
  ios_saf: ['safari_ios', 'Safari on iOS'],
  samsung: ['samsunginternet_android', 'Samsung Internet'],
  android: ['webview_android', 'Android WebView'],
};

export const browserNameOf = (id: string): string =>
  Object.values(BROWSERS).find((entry) => entry?.[0] === id)?.[1] ?? id;

/** Reads an entry of browserslist, such as "ios_saf 15.2-15.3". Undefined for a browser that there is no data on. */
export function listedBrowser(entry: string): BrowserVersion | undefined {
  const [name = '', versions = ''] = entry.split(' ');
  const [id, version] = [BROWSERS[name]?.[0], /^[\d.]+/.exec(versions)?.[0]];
  return id && version ? { id, version } : undefined;
}

/** Reads a browser's own name, such as "Chrome/133.0.6943.0". Edge has the version of its Chromium. */
export function runningBrowser(product = ''): BrowserVersion | undefined {
  const [, name, version] = /^(\w+)\/(\d+)/.exec(product) ?? [];
  return version ? { id: name === 'Firefox' ? 'firefox' : 'chrome', version } : undefined;
}

export const firstVersionWith = (feature: Feature, id: string): string | null => firstVersions[feature][id] ?? null;

export function lacksFeature({ id, version }: BrowserVersion, feature: Feature): boolean {
  const first = firstVersionWith(feature, id);
  return first === null || byVersion(version, first.replace(/\.0$/, '')) < 0;
}

/** What the runtime and the loader's scripts need. Undefined unless all that a boot loads of them could be read. */
export function needsOfBuild({ files, markup }: Pick<Site, 'files' | 'markup'>): BuildNeed[] | undefined {
  const read = files
    .filter(({ kind, need }) => ['native', 'loader', 'runtime-script'].includes(kind) && need === 'boot')
    .map(({ url, answers }) => ({ url, features: answers[0]?.body?.features }));
  const all = read.flatMap(({ url, features = [] }) => features.map((feature) => ({ feature, url })));
  // One switch stands for both kinds of exception handling, and the binary tells which.
  const needs = all.some(({ feature }) => feature === 'exnref')
    ? all.filter(({ feature }) => feature !== 'exceptions')
    : all;
  if (read.some(({ features }) => !features) || !needs.some(({ feature }) => feature === 'webassembly'))
    return undefined;
  return markup && mappedLoaderUrls(markup).length > 0 ? [...needs, { feature: 'import-map', url: markup.url }] : needs;
}

/** The names under which the loader asks for its scripts, where only the import map leads from them to a file. */
export const mappedLoaderUrls = ({ importMap }: Markup): string[] =>
  Object.entries(importMap.imports).flatMap(([name, target]) => (isDotnetScript(name) && name !== target ? name : []));

export function oldestBrowsersOf(site: Site): OldestBrowsers | undefined {
  const needs = needsOfBuild(site);
  function oldest(id: string): string | null {
    const firsts = needs?.map(({ feature }) => firstVersionWith(feature, id)) ?? [];
    return firsts.every((first) => first !== null) ? (firsts.sort(byVersion).at(-1) ?? null) : null;
  }
  return needs && { chrome: oldest('chrome'), firefox: oldest('firefox'), safari: oldest('safari') };
}
