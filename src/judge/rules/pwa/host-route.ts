import { documentOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { Visit } from '../../../model/visit.js';
import { pathOf } from '../../../util/url.js';
import { anyVisit, recorded } from '../needs.js';
import { defineRule, notApplicable } from '../rule.js';

/** The visits, under the service worker, of addresses at which the host has a page of its own. */
export const hostRouteVisits = ({ visits }: Site): Visit[] => visits.filter(({ kind }) => kind === 'host-route');

const gotTheApp = (visit: Visit): boolean =>
  documentOf(visit)?.source === 'service-worker' && (visit.document.blazor || visit.boot.runtimeMs !== null);

export const hostRoute = defineRule({
  id: 'pwa/host-route',
  severity: 'error',
  servedOnly: true,
  about:
    "The host has a page of its own at a route, such as its sign-in, and the service worker answers that route with the app. The routes given with --route are tried, and the entry page's sign-in links.",
  quotes: true,
  causes: {
    swallowed: {
      says: 'Once the service worker is installed, visitors get the app in place of a page of the host',
      fix: 'Exempt the route in service-worker.published.js, with this as the first line of its fetch handler:',
    },
  },
  needs: { visits: anyVisit, workers: recorded('service-workers') },
  judge(site) {
    if (!site.app.pwa) return notApplicable('the page registers no service worker');
    const visits = hostRouteVisits(site);
    if (visits.length === 0) return notApplicable("no route was seen that is the host's own");
    const swallowed = visits.filter(gotTheApp);
    // The sign-in's callback and its sign-out lie beside it.
    const prefixes = swallowed.map(({ url }) =>
      new URL(url).pathname.replace(/(\/(\.auth|Identity|Account)\/).*/i, '$1'),
    );
    const tests = [...new Set(prefixes)].map(
      (path) => `new URL(event.request.url).pathname.startsWith(${JSON.stringify(path)})`,
    );
    return swallowed.map(({ url }) => ({
      cause: 'swallowed' as const,
      url,
      seen: `${pathOf(url)} is the host's own page without the worker, and index.html with it`,
      snippet: `if (${tests.join(' || ')}) return fetch(event.request);`,
    }));
  },
});
