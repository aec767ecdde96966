import { z } from 'zod';
import { isBootCache } from '../../dotnet/boot-cache.js';
import { isOfflineCache } from '../../dotnet/names.js';
import type { CacheSnapshot } from '../../model/visit.js';
import type { CdpTarget } from './attached-targets.js';
import type { Cdp } from './cdp.js';

/** Runs in the page: hashing there spares sending every body across as base64. */
async function hashEntries(cacheName: string): Promise<[string, string][]> {
  const cache = await caches.open(cacheName);
  const [requests, responses] = await Promise.all([cache.keys(), cache.matchAll()]);
  const hashes: [string, string][] = [];
  const pending = requests.map((request, index) => ({ url: request.url, response: responses[index] }));
  const work = async () => {
    for (let entry = pending.pop(); entry?.response; entry = pending.pop()) {
      const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await entry.response.arrayBuffer()));
      hashes.push([entry.url, `sha256-${btoa(String.fromCharCode(...digest))}`]);
    }
  };
  await Promise.all(Array.from({ length: 16 }, work));
  return hashes;
}

async function hashesOf(cdp: Cdp, tab: CdpTarget, cacheName: string): Promise<Record<string, string>> {
  // The script runs in an isolated world, where a page's replacements of built-in functions don't exist.
  const { executionContextId } = await cdp.send('Page.createIsolatedWorld', { frameId: tab.targetId }, tab.sessionId);
  const { result, exceptionDetails } = await cdp.send(
    'Runtime.callFunctionOn',
    {
      functionDeclaration: hashEntries.toString(),
      arguments: [{ value: cacheName }],
      executionContextId,
      awaitPromise: true,
      returnByValue: true,
    },
    tab.sessionId,
  );
  if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
  return Object.fromEntries(z.array(z.tuple([z.string(), z.string()])).parse(result.value));
}

/** Lists an origin's caches. With `hash`, it also hashes the bodies in the loader's and the service worker's own. */
export async function readCacheStorage(
  cdp: Cdp,
  tab: CdpTarget,
  origin: string,
  hash: boolean,
): Promise<CacheSnapshot[]> {
  const { caches } = await cdp.send('CacheStorage.requestCacheNames', { securityOrigin: origin }, tab.sessionId);
  return Promise.all(
    caches.map(async ({ cacheId, cacheName }) => {
      const [{ cacheDataEntries }, hashes] = await Promise.all([
        cdp.send('CacheStorage.requestEntries', { cacheId }, tab.sessionId),
        hash && (isBootCache(cacheName) || isOfflineCache(cacheName)) ? hashesOf(cdp, tab, cacheName) : undefined,
      ]);
      return { name: cacheName, keys: cacheDataEntries.map((entry) => entry.requestURL).sort(), hashes };
    }),
  );
}
