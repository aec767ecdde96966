import { didNotLoad } from '../../../dotnet/loads.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { pageFileOf } from '../../../dotnet/project-files.js';
import { addressOf, isMissing } from '../../../model/evidence/files.js';
import {
  describeFailure,
  finalHop,
  hasBooted,
  isColdOrWarm,
  isFailure,
  isHtml,
  isOrdinary,
  pageUrlOf,
  redirectTargets,
} from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import { uniqueBy } from '../../../util/lists.js';
import { extensionOf, fileNameOf, pathOf, sameOrigin } from '../../../util/url.js';
import { lookAheadGuesses } from '../boot/failed-requests.js';
import { failedToLoad, loaderNeverRan } from '../boot/failure.js';
import { UNDELIVERED } from '../causality.js';
import { isDeclared } from '../integrity/file-facts.js';
import { pageMarkup } from '../needs.js';
import { wasBlocked } from '../own-doing.js';
import { defineRule, type Hit } from '../rule.js';

type Cause = 'own' | 'third-party' | 'media' | 'data';

/** JSON files that were answered with a page. Unlike a 404, no app expects that, and its JSON error names no file. */
function dataAnsweredWithPage(site: Site): Hit<Cause>[] {
  const declared = new Set(site.files.filter(isDeclared).map(addressOf));
  return site.visits
    .filter(isOrdinary)
    .flatMap(({ requests }) => requests)
    .filter(({ by, method, url }) => by === 'page' && method === 'GET' && extensionOf(url) === '.json')
    .filter(({ url }) => sameOrigin(url, pageUrlOf(site)) && !declared.has(url) && !isLoaderUrl(url))
    .filter(({ status, responseHeaders }) => status === 200 && isHtml(responseHeaders))
    .map(({ url }) => ({ cause: 'data', url, seen: 'HTTP 200 with a page', severity: 'warning' }));
}

export const assetsMissing = defineRule({
  id: 'assets/missing',
  severity: 'error',
  blames: { aspect: 'status' },
  about:
    "A script, a style, a library's _content file or a collocated module failed to load. A third party's failure, a font, an image or a JSON file is a warning.",
  follows: [...UNDELIVERED, 'delivery/mime'],
  causes: {
    own: {
      says: 'A file that the page needs is not served',
      fix: "Correct the path, capitals included, or deploy the file. A library's files are under _content/<package id>/; the SDK writes <project>.styles.css only if the project has scoped CSS.",
      advise({ site, url, facts: { askedBy } }) {
        const isInMarkup = site.markup?.references.some((tag) => tag.url === url);
        const place = askedBy ? ` in ${fileNameOf(askedBy)}` : isInMarkup ? ` in ${pageFileOf(site.app)}` : '';
        if (url.endsWith('.styles.css'))
          return `Remove the link to ${fileNameOf(url)}${place}, or name it after the project. The SDK writes <project>.styles.css, and only if there is scoped CSS.`;
        return `Correct the path${place}, capitals included, or deploy ${pathOf(url)}.`;
      },
    },
    'third-party': {
      says: 'A file from another host did not load',
      fix: 'If the app depends on it, serve it from your own site.',
    },
    data: {
      says: 'The app asked for a data file, and got a page',
      fix: 'The host falls back to index.html for a file that it does not have. Deploy the file, or correct its path.',
    },
    media: { says: 'A font or image is not served', fix: 'Correct the path, or deploy the file.' },
  },
  notApplicableIf: ({ app, ready }) => app.kind === 'unknown' && !ready && 'the page is no .NET app',
  needs: { markup: pageMarkup },
  judge(site) {
    const home = pageUrlOf(site);
    const causeOf = (url: string, code: boolean): Cause =>
      !sameOrigin(url, home) ? 'third-party' : code || url.includes('/_content/') ? 'own' : 'media';
    const hit = (url: string, code: boolean, seen: string): Hit<Cause> => {
      const cause = causeOf(url, code);
      return { cause, url, seen, severity: cause === 'own' ? 'error' : 'warning' };
    };

    // A route that did not boot has its own finding.
    const visits = site.visits.filter((visit) => isColdOrWarm(visit) || (visit.kind === 'route' && hasBooted(visit)));
    const preloads = new Set(site.markup?.references.filter(({ role }) => role === 'preload').map(({ url }) => url));
    for (const { role, url } of site.markup?.references ?? []) if (role !== 'preload') preloads.delete(url);
    const guesses = lookAheadGuesses(site.markup, home);
    const failed = visits.flatMap((visit) => {
      const hops = redirectTargets(visit.requests);
      return visit.requests.flatMap((first) => {
        const request = finalHop(visit, first);
        const code = first.type === 'script' || first.type === 'stylesheet';
        const wanted = code || ['font', 'image'].includes(first.type) || first.url.includes('/_content/');
        if (
          first.by !== 'page' ||
          hops.has(first.url) ||
          preloads.has(first.url) ||
          guesses.includes(first.url) ||
          !wanted ||
          !didNotLoad(request) ||
          wasBlocked(site, request) ||
          /favicon|\.map$/.test(pathOf(first.url))
        )
          return [];
        const stopsBoot =
          first.type === 'script' &&
          (isLoaderUrl(first.url) ? failedToLoad(visit) : sameOrigin(first.url, home) && loaderNeverRan(visit));
        const facts = { status: request.status ?? undefined, askedBy: first.askedBy };
        return [
          {
            ...hit(first.url, code, isFailure(request) ? describeFailure(request) : 'HTTP 200 with a page'),
            stopsBoot,
            facts,
          },
        ];
      });
    });
    const unvisited =
      site.visits.length > 0
        ? []
        : site.files.filter(
            (file) => (file.kind === 'script' || file.kind === 'style') && file.need === 'boot' && isMissing(file),
          );
    return uniqueBy(
      [
        ...failed,
        ...dataAnsweredWithPage(site),
        ...unvisited.map(({ url, answers }) =>
          hit(url, true, answers[0]?.status === 200 ? 'HTTP 200 with a page' : `HTTP ${answers[0]?.status}`),
        ),
      ],
      ({ url }) => url,
    );
  },
});
