// What a host's config lacks, found by asking the host as it is configured now. So a config that has it all gets no change.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { evalKeywordOf, releaseLacks } from '../../dotnet/features.js';
import { hashOf, LOADER_SCRIPT_HASH } from '../../dotnet/hashes.js';
import { inlineScriptsIn } from '../../dotnet/markup.js';
import { plainRuntimeName, withoutFingerprint } from '../../dotnet/names.js';
import type { Changes } from '../../hosts/config/changes.js';
import { assetFoldersOf, BOOT_TYPES, layoutOf, matchesGlob, starred } from '../../hosts/config/layout.js';
import type { PolicyNeeds } from '../../hosts/config/repair-policy.js';
import type { Host } from '../../hosts/serving/host.js';
import { readPublished } from '../../hosts/serving/published.js';
import { isHtml } from '../../model/evidence/requests.js';
import type { Finding } from '../../model/finding.js';
import type { AppLayout, Glob } from '../../model/hosting.js';
import type { Site } from '../../model/run.js';
import { decodeText } from '../../util/decode-text.js';
import { unique } from '../../util/lists.js';
import { extensionOf, pathOf } from '../../util/url.js';
import { ask, isPage, lifetimeOf } from './answers.js';
import { otherDirectivesOf } from './differences.js';
import { DEEP_LINK } from './questions.js';

const MONTH_SECONDS = 30 * 24 * 3600;

export interface AppOnDisk {
  layout: AppLayout;
  /** All its paths, from the root of the origin. */
  paths: string[];
  /** Without an absolute <base href>, the page would look for its files below a route. */
  hasRoutes: boolean;
}

export async function appOnDisk(root: string, base: string, hasRoutes: boolean): Promise<AppOnDisk> {
  const files = [...(await readPublished(root)).files].map(([path, { hash }]) => ({
    path,
    plain: withoutFingerprint(plainRuntimeName(path), hash),
  }));
  return { layout: layoutOf(base, files, true), paths: files.map(({ path }) => base + path), hasRoutes };
}

async function those<T>(items: T[], test: (item: T) => Promise<boolean>): Promise<T[]> {
  const verdicts = await Promise.all(items.map(test));
  return items.filter((_, index) => verdicts[index]);
}

/** `visitors` holds the roles of each kind of visitor that the config tells apart. */
export async function neededChanges(
  host: Host,
  { layout, paths, hasRoutes }: AppOnDisk,
  findings: Finding[],
  visitors: string[][],
): Promise<Changes> {
  const urlsOf = (...rules: string[]) =>
    findings.filter(({ rule }) => rules.includes(rule)).flatMap(({ urls }) => urls.map(pathOf));
  const everyAnswerTo = (path: string, isNavigation = false) =>
    Promise.all([undefined, ...visitors].map((roles) => ask(host, { path, roles, isNavigation })));
  /** The answer for a visitor who gets the file, if there is one. */
  const served = async (path: string) => (await everyAnswerTo(path)).find(({ status }) => status === 200);
  const fileOf = (glob: Glob) => paths.find((path) => matchesGlob(glob, path)) ?? '';

  const types = await those(Object.entries(BOOT_TYPES), async ([extension, wanted]) => {
    const path = paths.find((each) => extensionOf(each) === extension);
    if (!path) return false;
    const { status, headers, places } = await ask(host, { path });
    const type = headers['content-type'] ?? '';
    const fits =
      wanted.endsWith('octet-stream') ||
      (wanted.endsWith('wasm') ? type === wanted : type.includes(wanted.replace(/.*\//, '')));
    // A 404 that a rule of the user's gives is meant.
    return (status === 404 && !places.status) || (status === 200 && !fits && !isHtml(headers));
  });
  const immutable = await those(layout.fingerprinted, async (glob) => {
    const answer = await served(fileOf(glob));
    return answer
      ? !isPage(answer) && lifetimeOf(answer) < MONTH_SECONDS
      : types.some(([extension]) => glob.suffix.endsWith(extension));
  });

  // The boot may have failed before any finding about caching, so the page and the loader are always asked for.
  const bootFiles = layout.stable.filter((path) =>
    /\/(_framework\/[^/]+\.js(on)?|service-worker[^/]*\.js)$/.test(path),
  );
  const cached = await those(unique([layout.base, ...bootFiles, ...urlsOf('cache/stale-risk')]), async (path) => {
    const answer = await served(path);
    // With no Cache-Control at all, a browser makes up a lifetime from the file's age.
    return (
      !!answer && (lifetimeOf(answer) > 0 || !/no-cache|no-store|max-age/.test(answer.headers['cache-control'] ?? ''))
    );
  });
  const stale = await those(cached, async (path) => !!(await served(path))?.places['cache-control']);

  const kept: NonNullable<Changes['kept']> = {};
  for (const [pattern, path] of [
    ...stale.map((each) => [each, each]),
    ...immutable.map((glob) => [starred(glob), fileOf(glob)]),
  ])
    kept[pattern ?? ''] = otherDirectivesOf((await served(path ?? ''))?.headers['cache-control']);

  // A fallback that is there for some roles, or a rule that answers 404 on purpose, is the user's choice.
  const routes = await everyAnswerTo(layout.base + DEEP_LINK, true);
  return {
    layout,
    immutable,
    stale,
    kept,
    revalidate: cached.length > stale.length,
    types: Object.fromEntries(types),
    fallback:
      hasRoutes &&
      routes.some(({ status }) => status === 404) &&
      routes.every(({ status, places }) => status !== 200 && (status !== 404 || !places.status)),
    unguarded: await those(assetFoldersOf(layout), async (folder) =>
      (await everyAnswerTo(`${folder}missing.0sample000.js`)).some(isPage),
    ),
    compression: urlsOf('delivery/compression').length > 0,
    isolation: findings.some(({ cause }) => cause === 'not-isolated'),
  };
}

/** What the boot needs of script-src. */
export async function policyNeedsOf(root: string, { app }: Site): Promise<PolicyNeeds> {
  const scripts = inlineScriptsIn(decodeText(await readFile(join(root, 'index.html'))));
  const hashes = [
    ...scripts.map((text) => hashOf(text)),
    ...(releaseLacks(app, 'no-inline-loader') ? [LOADER_SCRIPT_HASH] : []),
  ];
  return { keyword: evalKeywordOf(app), hashes: hashes.map((hash) => `'${hash}'`) };
}
