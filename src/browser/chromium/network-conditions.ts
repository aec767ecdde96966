import { hasBooted, reachedServer } from '../../evidence/requests.js';
import { profiles, type Throttling } from '../../model/throttling.js';
import type { Visit } from '../../model/visit.js';
import { TargetError } from '../../util/errors.js';
import type { VisitPlan } from '../session.js';
import type { Conditions } from './attached-targets.js';

export function conditionsFor({
  offline = false,
  profile: { down, up, latency } = profiles.none,
}: Pick<VisitPlan, 'offline'> & { profile?: Throttling }): Conditions | undefined {
  return offline || down > 0 || up > 0 || latency > 0
    ? { offline, latency, downloadThroughput: down || -1, uploadThroughput: up || -1 }
    : undefined;
}

/**
 * Throws if the browser has ignored throttling or offline mode. It does so silently, and the visit would then pass any
 * budget.
 */
export function assertConditionsHeld(visit: Visit, conditions: Conditions | undefined): void {
  if (!conditions || !hasBooted(visit)) return;
  // WebSockets and a service worker's own scripts are never throttled, so they prove nothing here.
  const sent = visit.requests.filter(
    (request) =>
      reachedServer(request) && request.type !== 'websocket' && (request.by === 'page' || request.type === 'fetch'),
  );
  const wasQuick = sent.every(({ startMs, endMs }) => endMs !== null && endMs - startMs < conditions.latency / 2);
  if (sent.length > 0 && (conditions.offline || wasQuick)) {
    throw new TargetError(
      `The browser did not ${conditions.offline ? 'go offline' : `apply the profile ${visit.profile}`}, so the visit would prove nothing. Name another with --browser.`,
    );
  }
}
