import { isBootCache, obsoleteKeys, parseCacheKey } from '../../../dotnet/boot-cache.js';
import { isOfflineCache } from '../../../dotnet/names.js';
import { hasBooted, visitOf } from '../../../model/evidence/requests.js';
import { plural } from '../../../util/format.js';
import { need, recorded } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { afterDeploy, notAnUpgrade } from './returns.js';

const visitOnNewBuild = need('return visits', 'the visitor never ran the new build', ({ upgrade, visits }) => {
  const last = visits.findLast(({ kind }) => kind === 'upgrade');
  return upgrade?.returns.at(-1)?.build === 'new' && hasBooted(last) && !last?.cacheStorageError && last;
});

export const notPurged = defineRule({
  id: 'upgrade/not-purged',
  severity: 'warning',
  about: "The old build's entries stay in Cache Storage, and use up the visitor's quota.",
  quotes: true,
  causes: {
    entries: {
      says: "The loader did not purge the old build's files",
      fix: 'Look for a changed cachedResourcesPurgeDelay, or a script that writes to this cache.',
    },
    'older-cache': {
      says: 'A cache that the new build does not use is left behind',
      fix: 'No loader deletes the cache of another release. Call caches.delete() with its name from the page.',
    },
  },
  notApplicableIf: notAnUpgrade,
  needs: { found: afterDeploy, storage: recorded('cache-storage'), last: visitOnNewBuild },
  judge(site, { last }) {
    const used = visitOf(site, 'cold')?.cacheStorage.map(({ name }) => name);
    return last.cacheStorage.flatMap((cache): Hit<'entries' | 'older-cache'>[] => {
      const { name, keys } = cache;
      if (!isBootCache(name) && !isOfflineCache(name)) return [];
      if (!used?.includes(name))
        return keys.length > 0 ? [{ cause: 'older-cache', seen: `${name}, with ${plural(keys.length, 'file')}` }] : [];
      const obsolete = isBootCache(name) ? obsoleteKeys(cache, site.files) : [];
      return obsolete.map((key) => ({
        cause: 'entries',
        url: parseCacheKey(key)?.url,
        seen: `${name} still has ${plural(obsolete.length, 'old file')}`,
      }));
    });
  },
});
