import { delayOf } from '../../model/evidence/throttling-delay.js';
import { DEFAULT_SETTLE_MS, DEFAULT_TIMEOUT_MS } from '../../model/options.js';
import { profiles, type Throttling } from '../../model/throttling.js';
import type { SessionSetup, VisitPlan, VisitRequest } from '../session.js';

/** The time-out under a throttling profile, with enough added for a very large app to download. */
const timeoutUnder = (profile: Throttling, timeout: number): number =>
  timeout * profile.cpu + delayOf(profile, { bytes: 60e6, requests: 600 });

export function planOf(
  request: VisitRequest,
  { settings, onWaiting }: Pick<SessionSetup, 'settings' | 'onWaiting'>,
): VisitPlan {
  const { ready, timeout = DEFAULT_TIMEOUT_MS, settle = DEFAULT_SETTLE_MS } = settings;
  return {
    ...request,
    ready,
    onWaiting: onWaiting?.bind(undefined, request.kind),
    settleMs: settle,
    timeoutMs: timeoutUnder(request.profile ?? profiles.none, timeout),
  };
}
