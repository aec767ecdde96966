import { hasBooted, reachedServer } from '../../model/evidence/requests.js';
import { profiles, type Throttling } from '../../model/throttling.js';
import type { Visit } from '../../model/visit.js';
import { TargetError } from '../../util/errors.js';

/**
 * Throws if the browser has ignored throttling or offline mode. It does so silently, and the visit would then pass any
 * budget.
 */
export function assertConditionsHeld(
  visit: Visit,
  { offline, profile: { down, up, latency } = profiles.none }: { offline?: boolean; profile?: Throttling },
): void {
  if (!(offline || down + up + latency > 0) || !hasBooted(visit)) return;
  // WebSockets and a service worker's own scripts are never throttled, so they prove nothing here.
  const sent = visit.requests.filter(
    (request) =>
      reachedServer(request) && request.type !== 'websocket' && (request.by === 'page' || request.type === 'fetch'),
  );
  const wasQuick = sent.every(({ startMs, endMs }) => endMs !== null && endMs - startMs < latency / 2);
  if (sent.length > 0 && (offline || wasQuick)) {
    throw new TargetError(
      `The browser did not ${offline ? 'go offline' : `apply the profile ${visit.profile}`}, so the visit would prove nothing. Name another with --browser.`,
    );
  }
}
