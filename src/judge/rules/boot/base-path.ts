import { didNotLoad } from '../../../dotnet/loads.js';
import { isOutsideBaseMessage } from '../../../dotnet/messages.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { pageFileOf } from '../../../dotnet/project-files.js';
import { hasBooted, isOrdinary, visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { Markup } from '../../../model/site.js';
import type { Visit } from '../../../model/visit.js';
import { unique } from '../../../util/lists.js';
import {
  extensionOf,
  fileNameOf,
  isLoopback,
  movedInto,
  pathBelow,
  pathOf,
  relativeUrl,
  resolveUrl,
} from '../../../util/url.js';
import { differsInCaseOnly } from '../integrity/refusal-cause.js';
import { pageMarkup } from '../needs.js';
import { defineRule, type Advice, type Case, type Hit } from '../rule.js';
import { lookAheadGuesses, missingUrls } from './failed-requests.js';
import { failedToLoad, loaderNeverRan } from './failure.js';

type Cause = 'wrong-base' | 'scripted-base' | 'loopback-name' | 'outside-base' | 'insecure-base' | 'leaves-base';

/** The files that were looked for below a base at which they are not, as hits that their own failures follow from. */
const sentAstray = (cause: Cause, urls: string[], { baseUrl }: Markup, seen: string): Hit<Cause>[] =>
  urls.filter((url) => pathBelow(baseUrl, url) !== null).map((url) => ({ cause, url, seen }));

function wrongBase(site: Site, markup: Markup): Hit<Cause>[] | undefined {
  const moved = site.files.find((file) => file.kind === 'loader' && file.foundAt && !differsInCaseOnly(file));
  if (!moved?.foundAt) return undefined;
  const { baseHref } = markup;
  const neededBaseHref = pathOf(moved.foundAt).slice(0, -(pathBelow(markup.baseUrl, moved.url)?.length ?? 0));
  const isScripted = markup.baseUrl !== resolveUrl(baseHref ?? '', markup.url);
  const written = isScripted
    ? `a script gives it <base href="${pathOf(markup.baseUrl)}">`
    : baseHref === null
      ? 'there is no <base href>'
      : `it has <base href="${baseHref}">`;
  const cause = !isScripted
    ? 'wrong-base'
    : isLoopback(new URL(markup.url).hostname) && markup.testsLoopback
      ? 'loopback-name'
      : 'scripted-base';
  return [
    {
      cause,
      seen: `${written}, and needs <base href="${neededBaseHref}">`,
      facts: { baseHref, neededBaseHref },
      stopsBoot: true,
    },
    ...sentAstray(cause, missingUrls(site), markup, 'not found there'),
  ];
}

function insecureBase(site: Site, markup: Markup): Hit<Cause>[] | undefined {
  const { url, baseUrl, baseHref } = markup;
  if (!url.startsWith('https:') || !baseUrl.startsWith('http:') || isLoopback(new URL(baseUrl).hostname))
    return undefined;
  const facts = { baseHref, neededBaseHref: pathOf(baseUrl) };
  const urls = unique([...site.files, ...(site.visits[0]?.requests ?? [])].map((each) => each.url));
  return [
    { cause: 'insecure-base', seen: `it has <base href="${baseUrl}">`, facts, stopsBoot: true },
    ...sentAstray('insecure-base', urls, markup, 'blocked as mixed content'),
  ];
}

function outsideBase(cold: Visit | undefined, { url, baseUrl, baseHref }: Markup): Hit<Cause>[] {
  if (!cold?.messages.some(({ text }) => isOutsideBaseMessage(text))) return [];
  return [
    {
      cause: 'outside-base',
      seen: `${pathOf(url)} is not below ${pathOf(baseUrl)}`,
      facts: { baseHref },
      stopsBoot: true,
    },
  ];
}

/** Files that are asked for from the root of the host, and are served below the base. */
function leavingBase({ visits, probes }: Site, markup: Markup): Hit<Cause>[] {
  const served = new Set(probes.filter(({ status }) => status === 200).map(({ url }) => url));
  const guesses = lookAheadGuesses(markup, markup.url);
  return visits.filter(isOrdinary).flatMap((visit) =>
    visit.requests.flatMap((request): Hit<Cause>[] => {
      const { url, type, askedBy = markup.url } = request;
      // A page that names no icon makes the browser itself ask for this one, at the root of the host.
      if (type === 'other' && pathOf(url) === '/favicon.ico') return [];
      // boot/ending speaks of a page outside the base.
      if (type === 'document') return [];
      const foundAt = movedInto(markup.baseUrl, url);
      if (!foundAt || !served.has(foundAt) || !didNotLoad(request) || guesses.includes(url)) return [];
      const asker = askedBy === markup.url ? 'the page' : fileNameOf(askedBy);
      const isCode = type === 'script' || type === 'stylesheet' || isLoaderUrl(url);
      const seen = `${asker} asks for ${pathOf(url)}, and the file is at ${pathOf(foundAt)}`;
      const stopsBoot = isLoaderUrl(url) ? failedToLoad(visit) : type === 'script' && loaderNeverRan(visit);
      return [
        {
          cause: 'leaves-base',
          url,
          seen,
          facts: { askedBy, foundAt },
          stopsBoot,
          severity: isCode ? 'error' : 'warning',
        },
      ];
    }),
  );
}

const setBase = ({ site, facts }: Case): Advice => ({
  fix: `Write this in ${pageFileOf(site.app)}, and publish again:`,
  snippet: `<base href="${facts.neededBaseHref}" />`,
});

export const basePath = defineRule({
  id: 'boot/base-path',
  severity: 'error',
  about: '<base href> does not match where the site is served, or a URL that starts with a slash ignores it.',
  quotes: true,
  causes: {
    'wrong-base': {
      says: 'The page looks for its files in the wrong place',
      fix: 'Set <base href> to the path that the site is served at, with a slash at each end, and publish again.',
      advise: setBase,
    },
    'scripted-base': {
      says: 'A script sets a base at which the page does not find its files',
      fix: 'Correct the script that writes <base>, so that it gives the path that the site is served at.',
      advise: ({ site, facts }) =>
        site.folder
          ? `Correct the script that writes <base>, so that it gives ${facts.neededBaseHref}. If it goes by the name of the real host, check the deployed site: bootlens serves a folder under another name.`
          : `Correct the script that writes <base>, so that it gives ${facts.neededBaseHref} at this address.`,
    },
    'loopback-name': {
      says: 'The page sets another base on a loopback address, and was visited at one',
      fix: 'The site may well be healthy. Check the deployed site, or give bootlens the folder with --base, which it then serves under a name that is not loopback.',
    },
    'insecure-base': {
      says: 'The page is served over HTTPS, and looks for its files over plain HTTP',
      fix: 'Let <base href> be a path alone. Behind a proxy that ends TLS, an address made from the request starts with http.',
      advise: setBase,
    },
    'outside-base': {
      says: "The page's address is not below its <base href>, which Blazor's router refuses",
      fix: 'Make <base href> match the address, capitals included, or redirect to the address that it names.',
      advise: ({ site: { markup } }) =>
        !!markup &&
        `${markup.url}/`.toLowerCase().startsWith(markup.baseUrl.toLowerCase()) &&
        `Let the host redirect ${pathOf(markup.url)} to ${pathOf(markup.baseUrl)}: the router tells the two apart.`,
    },
    'leaves-base': {
      says: "A URL that starts with a slash leaves the app's base",
      fix: 'Write it as a relative URL, in the file that asks for it.',
      advise({ site, url, facts: { askedBy = '', foundAt = '' } }) {
        const isPage = askedBy === site.markup?.url;
        const written = relativeUrl(isPage ? (site.markup?.baseUrl ?? askedBy) : askedBy, foundAt);
        // A module takes a name with no dot in front for a package.
        const dot = isPage || extensionOf(askedBy) === '.css' || written.startsWith('../') ? '' : './';
        const isInMarkup = site.markup?.references.some((tag) => tag.url === url);
        const place = isPage
          ? isInMarkup
            ? pageFileOf(site.app)
            : 'the component or script that asks for it'
          : fileNameOf(askedBy);
        return `In ${place}, write "${dot}${written}" in place of "${pathOf(url)}".`;
      },
    },
  },
  needs: { markup: pageMarkup },
  judge(site, { markup }) {
    const cold = visitOf(site, 'cold');
    const ofBase = hasBooted(cold)
      ? []
      : (insecureBase(site, markup) ?? wrongBase(site, markup) ?? outsideBase(cold, markup));
    return [...ofBase, ...leavingBase(site, markup)];
  },
});
