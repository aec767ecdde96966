import type { CacheSnapshot } from '../../model/visit.js';
import { hashedEntriesFrom, hashEntries, isWorthHashing } from '../../gather/recording/cache-hashes.js';
import type { CdpTarget } from './attached-targets.js';
import type { Cdp } from './cdp.js';

/** A tab's target has the id of its top frame. */
type Frame = Pick<CdpTarget, 'sessionId' | 'targetId'>;

async function hashedEntriesOf(cdp: Cdp, tab: Frame, cacheName: string): Promise<[url: string, hash: string][]> {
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
  return hashedEntriesFrom(result.value);
}

/** Lists an origin's caches. With `hash`, it also hashes the bodies in the loader's and the service worker's own. */
export async function readCacheStorage(cdp: Cdp, tab: Frame, origin: string, hash: boolean): Promise<CacheSnapshot[]> {
  const { caches } = await cdp.send('CacheStorage.requestCacheNames', { securityOrigin: origin }, tab.sessionId);
  return Promise.all(
    caches.map(async ({ cacheId, cacheName }) => {
      if (hash && isWorthHashing(cacheName)) {
        const entries = await hashedEntriesOf(cdp, tab, cacheName);
        return { name: cacheName, keys: entries.map(([url]) => url).sort(), hashes: Object.fromEntries(entries) };
      }
      const { cacheDataEntries } = await cdp.send('CacheStorage.requestEntries', { cacheId }, tab.sessionId);
      return { name: cacheName, keys: cacheDataEntries.map((entry) => entry.requestURL).sort() };
    }),
  );
}
