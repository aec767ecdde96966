import type { VisitResult } from '../browser/visit-plan.js';
import { mentionsLoader } from '../dotnet/names.js';
import { unique } from '../model/lists.js';
import { documentOf, hasBooted } from '../model/requests.js';
import { looksLikeSignIn, resolveUrl, sameOrigin } from '../model/url.js';
import type { Visit } from '../model/visit.js';
import type { Client } from '../sweep/client.js';

const MOST_LINKS = 3;

/** Whether a route that was opened past the service worker led to a working page that is not the app. */
export function isHostsOwnPage(visit: Visit): boolean {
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
export async function hostsSignInLinks(client: Client, { visit, links = [] }: VisitResult): Promise<string[]> {
  const candidates = unique(links.flatMap((link) => resolveUrl(link) ?? []))
    .filter((url) => sameOrigin(url, visit.finalUrl) && looksLikeSignIn(new URL(url).pathname))
    .filter((url) => !/(log|sign)-?(out|off)|purge/i.test(url))
    .slice(0, MOST_LINKS);
  const verdicts = await Promise.all(candidates.map((url) => answersWithoutTheApp(client, url)));
  return candidates.filter((_, index) => verdicts[index]);
}
