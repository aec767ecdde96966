import { isHashedBinary, mayBePurged } from '../../../dotnet/boot-cache.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { resourceLoaderOf } from '../../../dotnet/project-files.js';
import { addressOf, manifestHashOf } from '../../../model/evidence/files.js';
import { documentOf, finalHop, reachedServer, visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { Manifest, SiteFile } from '../../../model/site.js';
import type { RequestRecord, Visit } from '../../../model/visit.js';
import { groupBy } from '../../../util/lists.js';
import { originOf } from '../../../util/url.js';
import { needWithReasons } from '../needs.js';
import { type Case, Missing } from '../rule.js';

export interface WarmLoad {
  manifest: Manifest;
  cold: Visit;
  warm: Visit;
  /** The hashed binaries that the cold visit loaded, and that the loader should have kept. */
  promised: SiteFile[];
}

const byThePage = ({ by }: RequestRecord): boolean => by !== 'service-worker';

export function warmLoadOf(site: Site): WarmLoad | Missing {
  const { manifest } = site;
  const [cold, warm] = [visitOf(site, 'cold'), visitOf(site, 'warm')];
  if (!cold) return new Missing('no browser visit was made');
  if (manifest.status !== 'read') return new Missing('no boot manifest was read');
  if (!warm) return new Missing('the cold visit did not boot');
  // A navigation carries "Pragma: no-cache" when the cache has been disabled through DevTools.
  if ([cold, warm].some((visit) => documentOf(visit)?.requestHeaders.pragma === 'no-cache')) {
    return new Missing(
      'the test itself has switched the HTTP cache off, as page.route() and context.route() do; the site is not to blame',
    );
  }
  const loaded = new Set(
    [cold, visitOf(site, 'second') ?? []]
      .flat()
      .flatMap((visit) =>
        visit.requests
          .filter((request) => byThePage(request) && finalHop(visit, request).status === 200)
          .map(({ url }) => url),
      ),
  );
  const promised = site.files.filter(
    (file) => isHashedBinary(file) && loaded.has(addressOf(file)) && !mayBePurged(file, manifest),
  );
  const untrusted = cold.requests.find((request) => request.untrusted && isLoaderUrl(request.url));
  if (untrusted && manifest.bootCache === 'http-cache') {
    return new Missing(
      `the browser caches nothing from ${originOf(untrusted.url)}, whose certificate it does not trust`,
    );
  }
  return promised.length > 0
    ? { manifest, cold, warm, promised }
    : new Missing('the cold visit loaded no file that the manifest lists');
}

/** A cold and a warm visit between which the browser was able to cache. */
export const warmLoad = needWithReasons<WarmLoad>('warm load', warmLoadOf);

/** The promised files that reached the server again, each with the request that did. */
export function refetched({ cold, warm, promised }: WarmLoad): { file: SiteFile; request: RequestRecord }[] {
  const requests = groupBy(warm.requests, ({ url }) => url);
  return promised.flatMap((file) => {
    const all = requests.get(addressOf(file)) ?? [];
    const own = all.filter(byThePage);
    // What a service worker fetches counts when it does so for the page, not when it installs.
    const hops = (own.some(({ source }) => source === 'service-worker') ? all : own).map((request) =>
      finalHop(warm, request),
    );
    const request = hops.find(reachedServer);
    // Across a redeploy a file can keep its name and change.
    const replaced = cold.requests.some(
      ({ url, integrity }) =>
        request && url === addressOf(file) && integrity !== undefined && integrity !== manifestHashOf(file),
    );
    return request && !replaced ? [{ file, request }] : [];
  });
}

/** Why the loader itself went to the network, if that is its doing. */
export function loaderCause(
  { manifest, warm }: WarmLoad,
  request: RequestRecord,
  file: SiteFile,
): keyof typeof loaderCauses | undefined {
  if (manifest.bootCache === 'off') return 'cache-disabled';
  if (manifest.bootCache === 'cache-storage' && !warm.document.secureContext) return 'insecure-origin';
  const asksEveryTime = request.cacheMode
    ? ['no-cache', 'reload', 'no-store'].includes(request.cacheMode)
    : !file.forceCache;
  return manifest.bootCache === 'http-cache' && asksEveryTime ? 'loader-revalidates' : undefined;
}

export const loaderCauses = {
  'insecure-origin': {
    says: 'Over plain HTTP the browser offers no Cache Storage, so every visit asks for the binaries again',
    fix: 'Serve the site over HTTPS. Only localhost counts as secure without it, which is why this does not show on your machine.',
  },
  'cache-disabled': {
    says: 'The boot cache is switched off, so every visit asks for the binaries again',
    fix: 'Remove <BlazorCacheBootResources>false</BlazorCacheBootResources> from the project file, and publish again.',
    // An app without Blazor may be built with the cache off by default, and so have no such line to remove.
    advise: ({ site }: Case) =>
      site.app.kind === 'dotnet-wasm' && {
        fix: 'Switch it on in the script that starts the runtime, before create() or run():',
        snippet: 'dotnet.withConfig({ cacheBootResources: true });',
      },
  },
  'loader-revalidates': {
    says: 'The loader bypasses the HTTP cache for the binaries, whatever headers they have',
    fix: 'Publish with .NET 10.0.2 or later and leave asset fingerprinting on: the manifest then marks binaries "force-cache". A loadBootResource of your own must not fetch with "no-cache".',
    advise: ({ site: { app, files } }: Case) =>
      files.some(({ forceCache }) => forceCache)
        ? `In ${resourceLoaderOf(app)}, return a URL, or leave "cache" out of the options of its fetch().`
        : 'Publish with .NET 10.0.2 or later, and leave WasmFingerprintAssets on: the manifest then marks binaries "force-cache".',
  },
};
