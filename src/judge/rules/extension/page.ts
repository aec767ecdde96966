import { documentOf, hasBooted, isFailure } from '../../../model/evidence/requests.js';
import { fileNameOf, pathBelow, pathOf } from '../../../util/url.js';
import { routerMisses } from '../boot/not-found.js';
import { coldVisit } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { notAnExtension } from './applies.js';

export const extensionPage = defineRule({
  id: 'extension/page',
  severity: 'error',
  about: "A page that the manifest names is missing, or the app's router has no route for its file name.",
  quotes: true,
  seesSamples: true,
  causes: {
    missing: {
      says: 'The manifest names a page that the extension does not have',
      fix: 'Correct the path in manifest.json, capitals included. It starts at the folder of the manifest.',
    },
    route: {
      says: "An extension's page is opened by its file name, and the router has no route for that",
      fix: 'Give the component of this page a route with the name of the file, such as @page "/index.html".',
      advise: ({ site: { markup, url } }) => ({
        fix: 'Add this line to the component that the page should show, and publish again:',
        snippet: `@page "/${pathBelow(markup?.baseUrl ?? url, url) ?? fileNameOf(url)}"`,
      }),
    },
  },
  notApplicableIf: notAnExtension,
  needs: { cold: coldVisit },
  judge(site, { cold }): Hit<'missing' | 'route'>[] {
    const page = documentOf(cold);
    if (page && isFailure(page))
      return [
        {
          cause: 'missing',
          url: page.url,
          seen: pathOf(page.url),
          stopsBoot: true,
          leadsTo: { rules: ['boot/no-app'] },
        },
      ];
    return (hasBooted(cold) && cold.screen ? routerMisses(site, cold) : []).map(({ seen, severity }) => ({
      cause: 'route',
      seen,
      severity,
      leadsTo: { texts: [seen] },
    }));
  },
});
