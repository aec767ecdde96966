import { parseCacheKey } from '../../../dotnet/boot-cache.js';
import { manifestHashOf } from '../../../model/evidence/files.js';
import { hasBooted, visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { SiteFile } from '../../../model/site.js';
import type { Visit } from '../../../model/visit.js';
import { UNDELIVERED } from '../causality.js';
import { bootManifest, coldVisit, need, recorded } from '../needs.js';
import { defineRule, type Hit, Missing, notApplicable } from '../rule.js';
import { warmLoadOf } from './warm-load.js';

/** The entries of all boot caches. A cache is named after the page's base, which can differ on a deep link. */
const entriesOf = (visit: Visit) =>
  visit.cacheStorage.flatMap(({ keys, hashes }) =>
    keys.flatMap((key) => {
      const entry = parseCacheKey(key);
      return entry ? [{ ...entry, stored: hashes?.[key] }] : [];
    }),
  );

/** The binaries that the cold visit should have stored. None, where that can't be told. */
function expectedAfterCold(site: Site): SiteFile[] {
  const load = warmLoadOf(site);
  return load instanceof Missing || load.cold.cacheStorageError ? [] : load.promised;
}

export const cacheStorage = defineRule({
  id: 'cache/storage',
  severity: 'error',
  servedOnly: true,
  about:
    'Up to .NET 9 the loader keeps binaries in Cache Storage under their hash, and never verifies them again. What it holds must be whole and right.',
  follows: [...UNDELIVERED, 'delivery/encoding'],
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
  needs: { cold: coldVisit, manifest: bootManifest, storage: recorded('cache-storage') },
  needsToPass: [
    need(
      'readable storage',
      'Cache Storage could not be read',
      (site) => !(visitOf(site, 'warm') ?? visitOf(site, 'cold'))?.cacheStorageError,
    ),
    need('warm load', 'the cold visit left nothing to look at', expectedAfterCold),
  ],
  judge(site, { cold, manifest }) {
    if (manifest.bootCache !== 'cache-storage') return notApplicable('this loader does not use Cache Storage');
    if (!cold.document.secureContext) return notApplicable('plain HTTP has no Cache Storage');
    const last = visitOf(site, 'warm') ?? cold;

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

    const kept = new Set(entriesOf(cold).map(({ hash }) => hash));
    const missing = expectedAfterCold(site)
      .filter((file) => !kept.has(manifestHashOf(file) ?? ''))
      .map(({ url }): Hit<'missing-entry'> => ({
        cause: 'missing-entry',
        url,
        seen: `not in ${manifest.cacheName} after the cold visit`,
      }));
    return [...corrupt, ...missing];
  },
});
