import { digestFailureIn } from '../../../engines/error-texts.js';
import { satisfies } from '../../../dotnet/hashes.js';
import { finalHop, isFailure, visitOf } from '../../../model/evidence/requests.js';
import { wasActivated } from '../../../model/evidence/workers.js';
import type { Site } from '../../../model/run.js';
import type { Claim, SweptFile } from '../../../model/site.js';

type Visited = Pick<Site, 'visits'>;

/** For each form in which the host delivers a file, whether it has this hash. */
export const formsMatching = ({ answers }: SweptFile, hash: string): boolean[] =>
  answers.flatMap(({ status, body }) => (status === 200 && body ? [satisfies(hash, body.hashes)] : []));

/** Whether the service worker was seen to take a copy of the file with another hash, and to install all the same. */
function tookAnotherCopy(file: SweptFile, hash: string, site: Visited): boolean {
  const cold = visitOf(site, 'cold');
  const active = cold?.workers.filter(wasActivated).map(({ scriptUrl }) => scriptUrl) ?? [];
  // A second worker, for push messages say, may install while the app's own does not.
  if (!cold || active.length === 0 || !cold.workers.every(({ scriptUrl }) => active.includes(scriptUrl))) return false;
  const stored = site.visits.flatMap(({ cacheStorage }) =>
    cacheStorage.flatMap(({ hashes }) => hashes?.[file.url] ?? []),
  );
  if (stored.length > 0) return !satisfies(hash, stored.slice(0, 1));
  // If one form of the file is right, the worker may have been sent that one.
  const forms = formsMatching(file, hash);
  if (forms.length === 0 || forms.includes(true)) return false;
  const own = cold.requests.filter(({ by, url }) => by === 'service-worker' && url === file.url);
  const wasRefused = cold.messages.some(({ text }) => digestFailureIn(text)?.url === file.url);
  return !wasRefused && own.some((request) => !isFailure(finalHop(cold, request)));
}

/** A file's claims, where what the service worker did overrules what its script let expect. */
export const claimsAsSeen = (file: SweptFile, site: Visited): Claim[] =>
  file.claims.map((claim) =>
    claim.by === 'service-worker' && claim.enforced && tookAnotherCopy(file, claim.hash, site)
      ? { ...claim, enforced: false, precached: true }
      : claim,
  );
