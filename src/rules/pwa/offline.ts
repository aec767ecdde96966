import { crashesOf } from '../../dotnet/crashes.js';
import { satisfies } from '../../dotnet/hashes.js';
import { isOfflineCache } from '../../dotnet/names.js';
import { hasBooted, isFailure, visitOf } from '../../evidence/requests.js';
import { wasActivated } from '../../evidence/workers.js';
import type { Visit } from '../../model/visit.js';
import { fileNameOf, pathOf, withoutQuery } from '../../util/url.js';
import { coldVisit, need, recorded } from '../needs.js';
import { defineRule, type Hit, notApplicable } from '../rule.js';

type Cause = 'online' | 'redirected-page' | 'offline' | 'query' | 'cache-incomplete' | 'cache-mismatch';

const failedIn = (visit: Visit, cause: Cause, seen = visit.boot.reason ?? 'nothing was rendered'): Hit<Cause>[] => [
  { cause, seen, stopsBoot: cause !== 'offline' },
  ...visit.requests
    .filter((request) => request.by === 'page' && isFailure(request))
    .map(({ url }) => ({ cause, url, seen: 'the worker had no answer' })),
];

/** The requests that failed offline although the cache has their file, if there are any. */
function missedForQuery({ requests }: Visit, keys: Set<string>): Hit<Cause>[] | undefined {
  const missed = requests.filter(
    (request) =>
      request.by === 'page' && isFailure(request) && !keys.has(request.url) && keys.has(withoutQuery(request.url)),
  );
  const hits = missed.map(({ url }): Hit<Cause> => ({
    cause: 'query',
    url,
    seen: `${fileNameOf(url)} is cached, and ${fileNameOf(url)}${new URL(url).search} does not match it`,
  }));
  return hits.length > 0 ? hits : undefined;
}

export const offline = defineRule({
  id: 'pwa/offline',
  severity: 'error',
  servedOnly: true,
  about:
    'The service worker is installed, and the app does not boot under it, online or offline; or its cache is not what its asset list says.',
  quotes: true,
  causes: {
    online: {
      says: 'The app boots on a first visit, and not under its service worker',
      fix: "Look at the worker's fetch handler; the evidence lists the requests that failed.",
    },
    'redirected-page': {
      says: 'The worker cached a redirect for index.html, and browsers refuse that as a page',
      fix: 'Serve /index.html without a redirect, or have the worker rebuild such a response: new Response(response.body, response).',
    },
    offline: {
      says: 'The app does not boot offline',
      fix: 'Add the files in the evidence to what the worker caches, and let start-up code survive a failed request.',
    },
    query: {
      says: 'The app does not work offline, because it asks for a cached file with a query',
      fix: 'In service-worker.published.js, let the fetch handler pass this option to match():',
      snippet: '{ ignoreSearch: true }',
    },
    'cache-incomplete': {
      says: 'The offline cache lacks files of the app',
      fix: 'Widen the include patterns in service-worker.published.js.',
    },
    'cache-mismatch': {
      says: 'The offline cache holds files that its asset list does not describe',
      fix: 'Keep the integrity option on the requests that the worker makes when it installs.',
    },
  },
  notApplicableIf(site) {
    const cold = visitOf(site, 'cold');
    return (
      cold?.workers.length === 0 && !cold.lacks?.includes('service-workers') && 'the page registers no service worker'
    );
  },
  needs: {
    cold: coldVisit,
    workers: recorded('service-workers'),
    storage: recorded('cache-storage'),
    warm: need(
      'warm visit',
      'no visit was made under the worker',
      (site) => visitOf(site, 'cold')?.workers.some(wasActivated) && visitOf(site, 'warm'),
    ),
  },
  judge(site, { cold, warm }) {
    const away = visitOf(site, 'offline');
    if (!hasBooted(warm)) {
      const redirect = cold.requests.find(
        ({ by, url, redirectedTo }) => by === 'service-worker' && url.endsWith('/index.html') && redirectedTo,
      );
      if (!redirect || warm.boot.failure !== 'unreachable') return failedIn(warm, 'online');
      return [
        {
          cause: 'redirected-page',
          url: redirect.url,
          seen: `${pathOf(redirect.url)} redirects to ${pathOf(redirect.redirectedTo ?? '')}`,
          stopsBoot: true,
        },
      ];
    }
    if (!away) return notApplicable('the worker keeps no copy of the page');
    const keys = new Set(warm.cacheStorage.flatMap((cache) => cache.keys));
    if (!hasBooted(away)) return missedForQuery(away, keys) ?? failedIn(away, 'offline');
    // An app that fails online too has its finding already.
    const [crash] = crashesOf(warm).length === 0 ? crashesOf(away) : [];
    if (crash) return missedForQuery(away, keys) ?? failedIn(away, 'offline', crash.text);

    const stored = new Map(
      warm.cacheStorage.filter(({ name }) => isOfflineCache(name)).flatMap(({ hashes = {} }) => Object.entries(hashes)),
    );
    return site.files.flatMap(({ url, claims, need, kind }): Hit<Cause>[] => {
      const expected = claims.find(({ by }) => by === 'service-worker')?.hash;
      const actual = stored.get(url);
      if (expected && actual && !satisfies(expected, [actual]))
        return [{ cause: 'cache-mismatch', url, seen: `${pathOf(url)} has another hash`, expected, actual }];
      const lacking =
        expected && !keys.has(url) && need !== 'optional' && kind !== 'icu' && !url.endsWith('/service-worker.js');
      return lacking
        ? [{ cause: 'cache-incomplete', url, seen: `${pathOf(url)} is not in it`, severity: 'warning' }]
        : [];
    });
  },
});
