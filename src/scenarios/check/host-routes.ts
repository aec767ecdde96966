import type { BrowserSession, VisitResult } from '../../browser/session.js';
import { mentionsLoader } from '../../dotnet/names.js';
import { documentOf, hasBooted } from '../../evidence/requests.js';
import { Client } from '../../http/client.js';
import type { OpenTarget } from '../../model/target.js';
import type { Visit } from '../../model/visit.js';
import { RunBuilder } from '../../run/run-builder.js';
import { unique, uniqueBy } from '../../util/lists.js';
import { looksLikeSignIn, pathOf, resolveUrl, sameOrigin } from '../../util/url.js';

const MOST_LINKS = 3;

/** Whether a route that was opened past the service worker led to a working page that is not the app. */
function isHostsOwnPage(visit: Visit): boolean {
  if (hasBooted(visit)) return false;
  const sentElsewhere = visit.requests.some(
    ({ type, by, redirectedTo }) =>
      type === 'document' && by === 'page' && redirectedTo && !sameOrigin(redirectedTo, visit.url),
  );
  return sentElsewhere || (visit.boot.failure === 'no-app' && (documentOf(visit)?.status ?? 400) < 400);
}

async function answersWithoutTheApp(client: Client, url: string): Promise<boolean> {
  try {
    const { statusCode, headers, body } = await client.send(url, { method: 'GET', headers: { accept: 'text/html' } });
    const page = await body.text();
    const next = typeof headers.location === 'string' && resolveUrl(headers.location, url);
    // A host that only adds a slash redirects to the same route.
    return next ? next.replace(/\/$/, '') !== url : statusCode === 200 && !mentionsLoader(page);
  } catch {
    client.signal?.throwIfAborted();
    return false;
  }
}

/** The rendered page's sign-in links that the host answers itself. No link that may sign out is followed. */
async function hostsSignInLinks(client: Client, { visit, links = [] }: VisitResult): Promise<string[]> {
  const candidates = unique(links.flatMap((link) => resolveUrl(link) ?? []))
    .filter((url) => sameOrigin(url, visit.finalUrl) && looksLikeSignIn(new URL(url).pathname))
    .filter((url) => !/(log|sign)-?(out|off)|purge/i.test(url))
    .slice(0, MOST_LINKS);
  const verdicts = await Promise.all(candidates.map((url) => answersWithoutTheApp(client, url)));
  return candidates.filter((_, index) => verdicts[index]);
}

/** The addresses at which the host has a page of its own, which a service worker might keep visitors from. */
export async function hostRoutes(
  run: RunBuilder,
  session: BrowserSession,
  { settings, access }: OpenTarget,
  [cold, ...later]: [VisitResult, ...VisitResult[]],
): Promise<string[]> {
  const given = later
    .filter(({ visit }) => visit.kind === 'route' && isHostsOwnPage(visit))
    .map(({ visit }) => visit.url);
  const client = new Client(settings, access, await session.identity(), run.controls.signal);
  return uniqueBy([...given, ...(await hostsSignInLinks(client, cold).finally(() => client.close()))], pathOf);
}
