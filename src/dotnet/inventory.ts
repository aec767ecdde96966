import { addressOf } from '../model/evidence/files.js';
import { hasBooted, redirectTargets } from '../model/evidence/requests.js';
import type { Claim, DeclaredFile, Markup } from '../model/site.js';
import type { RequestRecord, Visit } from '../model/visit.js';
import { groupBy } from '../util/lists.js';
import { isFileUrl, pathBelow, pathOf, sameOrigin, urlOfPath } from '../util/url.js';
import type { AssetList } from './asset-list.js';
import { withCustomLoading } from './custom-loading.js';
import type { FoundManifest } from './find-manifest.js';
import { fingerprintClaim, isIntegrityValue } from './hashes.js';
import {
  isBinaryKind,
  isLoaderUrl,
  kindByName,
  looksVersioned,
  plainRuntimeName,
  runtimeFingerprint,
  withoutFingerprint,
} from './names.js';

export interface Declarations extends FoundManifest {
  markup: Markup;
  /** The first visit; none without a browser. */
  visit: Visit | undefined;
  assetList?: AssetList;
  /** Paths below the base, from --publish. */
  published?: Map<string, NonNullable<DeclaredFile['published']>>;
}

/**
 * Takes from the page's fetch() calls whether hashes are enforced. Start options and `loadBootResource` can overrule
 * the manifest.
 */
function withObservedEnforcement(files: DeclaredFile[], requests: RequestRecord[]): DeclaredFile[] {
  const fetched = groupBy(
    requests.filter(({ cacheMode, by }) => cacheMode !== undefined && by === 'page'),
    ({ url }) => url,
  );
  const observed = (file: DeclaredFile) => fetched.get(addressOf(file))?.some(({ integrity }) => !!integrity);
  const usual = new Map(
    files.flatMap((file) => (observed(file) === undefined ? [] : [[file.kind, observed(file)] as const])),
  );
  return files.map((file) => {
    const enforced =
      isBinaryKind(file.kind) || file.kind === 'extension'
        ? (observed(file) ?? usual.get(file.kind === 'satellite' ? 'assembly' : file.kind))
        : undefined;
    return enforced === undefined ? file : { ...file, claims: file.claims.map((claim) => ({ ...claim, enforced })) };
  });
}

const needs: DeclaredFile['need'][] = ['optional', 'on-demand', 'boot'];

/** Every file that the site declares or that its page loaded as code, each once, with all that is claimed of it. */
export function inventoryOf({
  markup,
  manifest,
  files: listed,
  visit,
  assetList,
  published,
}: Declarations): DeclaredFile[] {
  const requests = visit?.requests ?? [];
  const located = withObservedEnforcement(withCustomLoading(listed, requests, hasBooted(visit)), requests);
  const files = new Map(located.map((file) => [addressOf(file), file]));
  const nameOf = (url: string) => pathBelow(markup.baseUrl, url) ?? pathOf(url);

  function add(url: string, need: DeclaredFile['need'], claim?: Claim, known?: Partial<DeclaredFile>): void {
    const fingerprint = kindByName(url) === 'loader' ? runtimeFingerprint(pathOf(url)) : undefined;
    const file = files.get(url) ?? {
      url,
      name: withoutFingerprint(plainRuntimeName(nameOf(url))),
      kind: kindByName(url),
      need,
      claims: fingerprint ? [{ by: 'fingerprint', hash: fingerprintClaim(fingerprint), enforced: false }] : [],
      versioned: fingerprint !== undefined || looksVersioned(url),
      ...known,
    };
    const repeated = file.claims.some(({ by, hash }) => by === claim?.by && hash === claim.hash);
    const claims = claim && !repeated && isIntegrityValue(claim.hash) ? [...file.claims, claim] : file.claims;
    const updated = { ...file, claims, need: needs.indexOf(need) > needs.indexOf(file.need) ? need : file.need };
    files.set(url, updated);
  }

  add(markup.url, 'boot', undefined, { kind: 'page', name: nameOf(markup.url) || 'index.html', versioned: false });
  for (const [specifier, target] of Object.entries(markup.importMap.imports)) {
    if (!isFileUrl(target) || target.endsWith('/')) continue;
    const renamed = isFileUrl(specifier) && specifier !== target;
    add(target, 'on-demand', undefined, renamed ? { name: nameOf(specifier), versioned: true } : undefined);
  }
  if (manifest.status !== 'absent') add(manifest.url, 'boot');
  // If a script sets <base href>, the URLs in the markup resolve to addresses that the browser never asks for.
  const asked = new Set(requests.map(({ url }) => url));
  for (const { url, role, integrity } of markup.references) {
    if (hasBooted(visit) && !asked.has(url)) continue;
    if (!integrity && (role === 'preload' || !sameOrigin(url, markup.url))) continue;
    const claim = integrity
      ? ({ by: 'page', hash: integrity, enforced: role !== 'preload' || url in markup.importMap.integrity } as const)
      : undefined;
    add(url, role === 'preload' ? 'optional' : 'boot', claim, role === 'style' ? { kind: 'style' } : undefined);
  }
  const preloaded = new Set(markup.references.filter(({ role }) => role === 'preload').map(({ url }) => url));
  const hops = redirectTargets(requests);
  for (const { url, type, by, status, method, integrity } of requests) {
    const ours = sameOrigin(url, markup.url) || kindByName(url) === 'loader';
    if (by !== 'page' || method !== 'GET' || hops.has(url)) continue;
    // With no manifest to list them, the boot files are those that the loader asked for, with the hashes that it gave.
    if (manifest.status !== 'read' && integrity) add(url, 'boot', { by: 'page', hash: integrity, enforced: true });
    else if (manifest.status !== 'read' && !hasBooted(visit) && isLoaderUrl(url)) add(url, 'boot');
    else if (kindByName(url) === 'initializer' && ours) add(url, 'boot');
    else if (preloaded.has(url) && kindByName(url) !== 'loader') continue;
    else if (ours && status === 200 && (type === 'script' || type === 'stylesheet')) add(url, 'on-demand');
  }
  if (assetList) add(assetList.url, 'optional');
  for (const { url, hash, installed } of assetList?.assets ?? []) {
    const check = installed && assetList?.unchecked ? { enforced: false, precached: true } : { enforced: installed };
    add(url, installed ? 'on-demand' : 'optional', { by: 'service-worker', hash, ...check });
  }
  for (const [path, facts] of published ?? []) {
    const url = urlOfPath(markup.baseUrl, path);
    add(url, 'optional');
    const file = files.get(url);
    if (file) files.set(url, { ...file, published: facts });
  }
  // An import map's integrity section often names files that don't exist. So it adds hashes to known files, and no new
  // file.
  for (const [url, hash] of Object.entries(markup.importMap.integrity)) {
    const classic = markup.references.some((tag) => tag.url === url && tag.role === 'script' && !tag.module);
    if (files.has(url)) add(url, 'optional', { by: 'import-map', hash, enforced: !classic });
  }
  return [...files.values()];
}
