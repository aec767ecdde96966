import { parseCacheKey } from '../../dotnet/boot-cache.js';
import { manifestHashOf } from '../../model/files.js';
import { hasBooted, visitOf } from '../../model/requests.js';
import type { Visit } from '../../model/visit.js';
import { defineRule, isSkip, NO_BROWSER, notApplicable, notChecked, type Hit } from '../rule.js';
import { warmLoadOf } from './warm-load.js';

/** A page's own base decides the cache's name, and a deep link may have another: so all boot caches count. */
const entriesOf = (visit: Visit) =>
  visit.cacheStorage.flatMap(({ keys, hashes }) =>
    keys.flatMap((key) => {
      const entry = parseCacheKey(key);
      return entry ? [{ ...entry, stored: hashes?.[key] }] : [];
    }),
  );

export const cacheStorage = defineRule({
  id: 'cache/storage',
  severity: 'error',
  about:
    'Up to .NET 9 the loader keeps binaries in Cache Storage under their hash, and never verifies them again. What it holds must be whole and right.',
  follows: 'url',
  wasmOnly: true,
  causes: {
    'missing-entry': {
      says: 'Cache Storage lacks files that the loader should have kept',
      fix: 'Look for a script or service worker that deletes caches it does not own, and for a Clear-Site-Data header.',
    },
    'corrupt-entry': {
      says: 'Cache Storage holds bytes that do not match the hash they are stored under',
      fix: "If loadBootResource returns its own fetch(), pass it the integrity argument and reject failed responses. Visitors keep a bad entry until the file's hash changes, unless the page deletes it with caches.delete().",
    },
  },
  judge(site) {
    const { manifest } = site;
    const [cold, warm] = [visitOf(site, 'cold'), visitOf(site, 'warm')];
    if (!cold) return NO_BROWSER;
    if (manifest.status !== 'read') return notChecked('no boot manifest was read');
    if (manifest.bootCache !== 'cache-storage') return notApplicable('this loader does not use Cache Storage');
    if (!cold.document.secureContext) return notApplicable('plain HTTP has no Cache Storage');
    const last = warm ?? cold;
    if (last.cacheStorageError) return notChecked('Cache Storage could not be read');

    const corrupt = entriesOf(last)
      .filter(({ hash, stored }) => stored !== undefined && stored !== hash)
      .map(({ url, hash, stored }): Hit<'corrupt-entry'> => ({
        cause: 'corrupt-entry',
        url,
        seen: 'the stored body has another hash',
        expected: hash,
        actual: stored,
        stopsBoot: !hasBooted(last),
      }));
    const load = warmLoadOf(site);
    if (isSkip(load) || cold.cacheStorageError)
      return corrupt.length > 0 ? corrupt : notChecked('the cold visit left nothing to look at');

    const kept = new Set(entriesOf(cold).map(({ hash }) => hash));
    const missing = load.promised
      .filter((file) => !kept.has(manifestHashOf(file) ?? ''))
      .map(({ url }): Hit<'missing-entry'> => ({
        cause: 'missing-entry',
        url,
        seen: `not in ${manifest.cacheName} after the cold visit`,
      }));
    return [...corrupt, ...missing];
  },
});
