import { documentOf, hasBooted, visitOf } from '../../evidence/requests.js';
import { dotless, pathOf } from '../../util/url.js';
import { need } from '../needs.js';
import { hostRouteVisits } from '../pwa/host-route.js';
import { defineRule } from '../rule.js';
import { failedLoaderUrls } from './failed-requests.js';

export const deepLink = defineRule({
  id: 'boot/deep-link',
  severity: 'error',
  about: 'A route given with --route does not boot when it is opened directly, as from a bookmark or on a reload.',
  quotes: true,
  causes: {
    'no-fallback': {
      says: 'The host has no page for a route',
      fix: 'Let the host answer with index.html for every path that is not a file.',
      remedy: 'fallback',
    },
    'dot-in-path': {
      says: 'The host takes a route with a dot in its last segment for a file',
      fix: 'Add a fallback for this route by name, such as app.MapFallbackToFile("/users/{name}", "index.html"), or end such links with a slash.',
    },
    'relative-urls': {
      says: 'Opened at a route, the page looks for its files below that route',
      fix: 'Put <base href="/"> (or the absolute path of the site) first in <head>. A missing or relative base moves with the address.',
    },
    unknown: {
      says: 'A route does not boot',
      fix: 'Start from the error quoted here; the report has the console of that visit.',
    },
  },
  notApplicableIf: (site) => !site.routes?.length && !visitOf(site, 'route') && 'no --route was given',
  needs: {
    routes: need('route visits', 'the app was not seen to boot at its root', ({ visits }) =>
      visits.filter(({ kind }) => kind === 'route'),
    ),
  },
  judge(site, { routes }) {
    const hostsOwn = new Set(hostRouteVisits(site).map(({ url }) => url));
    return routes
      .filter((visit) => !hasBooted(visit) && !hostsOwn.has(visit.url))
      .map((visit) => {
        const { url, boot } = visit;
        const status = documentOf(visit)?.status ?? 0;
        const hit = (cause: 'no-fallback' | 'dot-in-path' | 'relative-urls' | 'unknown', seen: string) => ({
          cause,
          url,
          seen: `${pathOf(url)} ${seen}`,
        });
        if (boot.failure === 'no-app' && status >= 400 && status < 500) {
          const worksWithoutDot = site.probes.some((probe) => probe.status === 200 && probe.url === dotless(url));
          return hit(worksWithoutDot ? 'dot-in-path' : 'no-fallback', `gave HTTP ${status}`);
        }
        const [astray] = failedLoaderUrls(visit).filter(
          (failed) => !visitOf(site, 'cold')?.requests.some((request) => request.url === failed),
        );
        return astray
          ? hit('relative-urls', `asked for ${pathOf(astray)}`)
          : hit('unknown', `did not boot: ${boot.reason ?? 'nothing was rendered'}`);
      });
  },
});
