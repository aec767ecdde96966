import { crashesOf } from '../../../dotnet/crashes.js';
import { type KnownErrorCause, knownErrorIn, ownFrameIn } from '../../../dotnet/known-errors.js';
import { thrownIn } from '../../../dotnet/thrown-in.js';
import { hasBooted, isOrdinary } from '../../../model/evidence/requests.js';
import type { App } from '../../../model/run.js';
import type { Visit } from '../../../model/visit.js';
import { anyVisit } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { knownErrorCauses } from './known-error-causes.js';

function hitsIn(visit: Visit, app: App): Hit<KnownErrorCause>[] {
  const crashes = crashesOf(visit).map(({ text }) => text);
  const reason = hasBooted(visit) ? undefined : visit.boot.reason;
  // The reason is clipped, so the crash that it comes from is quoted in its place.
  const isReason = (text: string) => !!reason && text.startsWith(reason.slice(0, -1));
  return [...crashes, ...(reason && !crashes.some(isReason) ? [reason] : [])].flatMap((text) => {
    const known = knownErrorIn(text);
    if (!known) return [];
    const isRoute = visit.kind === 'route';
    return {
      cause: known.cause,
      url: isRoute ? visit.url : undefined,
      seen: text,
      facts: { ...known.facts, frame: ownFrameIn(text), thrownIn: thrownIn(app, visit, text) },
      stopsBoot: isReason(text) && !isRoute,
      leadsTo: { texts: [text], urls: isRoute && isReason(text) ? [visit.url] : [] },
    };
  });
}

export const knownError = defineRule({
  id: 'boot/known-error',
  severity: 'error',
  about:
    'The runtime or the framework gave an error whose cause is known, during the boot or right after it. Any other exception is quoted as it is, by boot/failed or boot/page-error.',
  quotes: true,
  seesSamples: true,
  causes: knownErrorCauses,
  needs: { visits: anyVisit },
  judge: ({ app }, { visits }) => visits.filter(isOrdinary).flatMap((visit) => hitsIn(visit, app)),
});
