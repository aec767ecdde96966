import { isBinaryKind } from '../../../dotnet/names.js';
import { isHollow } from '../../../dotnet/static-assets.js';
import { blockerOf, networkErrorIn } from '../../../engines/error-texts.js';
import { describeFailure, hasBooted, isFailure } from '../../../model/evidence/requests.js';
import type { SweptSite } from '../../../model/run.js';
import type { SweptFile } from '../../../model/site.js';
import { claimsAsSeen } from '../pwa/enforcement.js';
import { answerAsLoaded, brokeAVisit, isThirdParty, type Load, loadsOf } from './file-facts.js';
import { findMismatch, type Mismatch } from './mismatch-cause.js';
import { type Refusal, refusalFinder } from './refusal-cause.js';

export type Diagnosis =
  | { state: 'fine' }
  | { state: 'not-checked'; seen: string }
  | ({ state: 'mismatch'; stopsBoot: boolean } & Mismatch)
  | ({ state: 'unavailable'; stopsBoot: boolean } & Refusal);

/** A failure of the transfer itself. CORS, CSP and the like have rules of their own. */
function failureIn({ request, refusedHash }: Load): string | undefined {
  if (request.corsError ?? (blockerOf(request) ?? 'integrity') !== 'integrity') return undefined;
  if (isFailure(request)) return describeFailure(request);
  return (
    refusedHash &&
    `a body that hashed to ${refusedHash} (Content-Encoding: ${request.responseHeaders['content-encoding'] ?? 'none'})`
  );
}

function diagnoseAll(site: SweptSite): Map<SweptFile, Diagnosis> {
  const [loadsFor, findRefusal] = [loadsOf(site), refusalFinder(site)];
  const arrived = (loads: Load[]) =>
    loads.some(
      (load) =>
        load.request.status === 200 &&
        hasBooted(load.visit) &&
        !failureIn(load) &&
        !/html/.test(load.request.responseHeaders['content-type'] ?? ''),
    );
  const turnedAway = (refusal: Refusal | undefined) => refusal?.cause === 'blocked' || refusal?.cause === 'auth';
  // The browser got files that the sweep is refused: bot protection, not a fault that visitors meet.
  const sweepIsBarred = site.files.some((file) => turnedAway(findRefusal(file)) && arrived(loadsFor(file)));

  const statics = site.files.filter(
    (file) => file.kind !== 'page' && !isThirdParty(file, site) && file.answers.length > 0,
  );
  // The framework makes a few scripts up as it runs, so those are served from any folder.
  const isRootLost = statics.filter(({ answers }) => answers.every(isHollow)).length > statics.length / 2;

  function diagnoseOne(file: SweptFile): Diagnosis {
    const loads = loadsFor(file);
    const stopsBoot = brokeAVisit(file, loads);
    if (file.answers.length === 0) return { state: 'not-checked', seen: 'the sweep did not get to it' };
    const refusal = findRefusal(file);
    const failure = loads.map(failureIn).find(Boolean);
    const unsure = (seen: string): Diagnosis =>
      arrived(loads) && loads.some(({ request }) => request.integrity)
        ? { state: 'fine' }
        : { state: 'not-checked', seen };

    if (refusal && turnedAway(refusal) && sweepIsBarred && !failure)
      return unsure(`${refusal.seen}; the browser was let in`);
    const mismatch = refusal ? undefined : findMismatch(file, isRootLost);
    const absent =
      refusal?.cause === 'not-found' || refusal?.cause === 'unmapped-extension' || mismatch?.cause === 'html-fallback';
    if (absent && site.visits.length === 0 && site.markup?.customLoading && isBinaryKind(file.kind)) {
      return {
        state: 'not-checked',
        seen: 'not served under this name; only a browser can tell where loadBootResource gets it',
      };
    }
    // A fault in one encoding stops no boot that was sent another.
    const asLoaded = { ...file, answers: [answerAsLoaded(file, loads) ?? []].flat() };
    if (refusal)
      return { state: 'unavailable', stopsBoot: stopsBoot && !!(failure ?? findRefusal(asLoaded)), ...refusal };
    if (mismatch) {
      const wasBad = mismatch.broken.length === 0 || !!(failure ?? findMismatch(asLoaded));
      return { state: 'mismatch', stopsBoot: stopsBoot && wasBad, ...mismatch };
    }

    const unanswered = file.answers.find(({ body, status }) => !body || status !== 200);
    if (unanswered) {
      const seen = unanswered.error?.text ?? `HTTP ${unanswered.status}`;
      return failure
        ? {
            state: 'unavailable',
            stopsBoot,
            cause: 'unknown',
            seen: `the browser got ${failure}, and the sweep: ${seen}`,
          }
        : unsure(seen);
    }
    const broke = loads
      .filter(({ visit }) => !hasBooted(visit))
      .map(failureIn)
      .find(Boolean);
    return broke
      ? {
          state: 'unavailable',
          stopsBoot,
          cause: networkErrorIn(broke) === 'too-many-requests' ? 'too-many-requests' : 'transient',
          seen: `the browser got ${broke}; a later request got the right file`,
        }
      : { state: 'fine' };
  }

  return new Map(site.files.map((file) => [file, diagnoseOne({ ...file, claims: claimsAsSeen(file, site) })]));
}

const known = new WeakMap<SweptSite, Map<SweptFile, Diagnosis>>();

/** What is wrong with each file, and why. Several rules ask, so it is worked out once a site. */
export function diagnose(site: SweptSite): Map<SweptFile, Diagnosis> {
  const diagnoses = known.get(site) ?? diagnoseAll(site);
  known.set(site, diagnoses);
  return diagnoses;
}

/** Whether the host simply lacks the file, and no wider cause, such as a blocked extension, explains that. */
export const isAbsent = (
  diagnosis: Diagnosis,
): diagnosis is Extract<Diagnosis, { stopsBoot: boolean }> & { cause: 'not-found' | 'html-fallback' } =>
  'cause' in diagnosis && (diagnosis.cause === 'not-found' || diagnosis.cause === 'html-fallback');
