import { describeCaching } from '../../../model/evidence/freshness.js';
import type { HttpHeaders } from '../../../model/visit.js';
import { formatBytes } from '../../../util/format.js';
import { NOT_LOADED } from '../causality.js';
import { recorded } from '../needs.js';
import { defineRule } from '../rule.js';
import { loaderCause, loaderCauses, refetched, warmLoad } from './warm-load.js';

function headerCause(headers: HttpHeaders): 'no-store' | 'no-validators' | undefined {
  if (/\bno-store\b/i.test(headers['cache-control'] ?? '')) return 'no-store';
  return headers.etag || headers['last-modified'] ? undefined : 'no-validators';
}

export const warmDownload = defineRule({
  id: 'cache/warm-download',
  severity: 'error',
  servedOnly: true,
  blames: { aspect: 'cache-control' },
  about:
    'Binaries that the manifest addresses by hash were downloaded again on the warm visit. Every visit costs as much as the first.',
  follows: NOT_LOADED,
  wasmOnly: true,
  causes: {
    ...loaderCauses,
    'no-store': {
      says: 'The server forbids caching with "no-store", so every visit downloads the binaries again',
      fix: 'Do not send no-store for _framework. Fingerprinted files can be cached for good.',
      remedy: 'caching',
    },
    'no-validators': {
      says: 'The server sends neither ETag nor Last-Modified, so every visit downloads the binaries again',
      fix: 'Let the host send validators, and cache fingerprinted files for good.',
      remedy: 'caching',
    },
    unknown: {
      says: 'The warm visit downloaded binaries that it already had',
      fix: 'Look for "Vary: *", a Clear-Site-Data header, an ETag that changes with each request, or a script that clears caches.',
    },
  },
  needs: { load: warmLoad, statuses: recorded('wire-status') },
  judge(_, { load }) {
    return refetched(load)
      .filter(({ request }) => request.wireStatus !== 304)
      .map(({ file, request }) => {
        const [byLoader, byHeaders] = [loaderCause(load, request, file), headerCause(request.responseHeaders)];
        // Cache Storage ignores headers, so they are to blame only where the loader relies on the HTTP cache.
        const cause = load.manifest.bootCache === 'http-cache' ? (byHeaders ?? byLoader) : byLoader;
        const seen = `${request.wireStatus}, ${formatBytes(request.transferBytes)} on the warm visit; ${describeCaching(request.responseHeaders)}`;
        return { cause: cause ?? 'unknown', url: file.url, seen } as const;
      });
  },
});
