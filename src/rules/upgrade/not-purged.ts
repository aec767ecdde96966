import { isBootCache, obsoleteKeys, parseCacheKey } from '../../dotnet/boot-cache.js';
import { isOfflineCache } from '../../dotnet/names.js';
import { plural } from '../../model/format.js';
import { hasBooted, visitOf } from '../../model/requests.js';
import { defineRule, isSkip, notChecked, type Hit } from '../rule.js';
import { returnsOf } from './returns.js';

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
  judge(site) {
    const found = returnsOf(site);
    if (isSkip(found)) return found;
    const last = found.returns.at(-1);
    if (last?.build !== 'new' || !hasBooted(last.visit) || last.visit.cacheStorageError)
      return notChecked('the visitor never ran the new build');
    const used = visitOf(site, 'cold')?.cacheStorage.map(({ name }) => name);
    return last.visit.cacheStorage.flatMap((cache): Hit<'entries' | 'older-cache'>[] => {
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
