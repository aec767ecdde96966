import type { VisitPlan } from '../../gather/session.js';
import { profiles, type Throttling } from '../../model/throttling.js';
import type { Conditions } from './attached-targets.js';

export function conditionsFor({
  offline = false,
  profile: { down, up, latency } = profiles.none,
}: Pick<VisitPlan, 'offline'> & { profile?: Throttling }): Conditions | undefined {
  return offline || down > 0 || up > 0 || latency > 0
    ? { offline, latency, downloadThroughput: down || -1, uploadThroughput: up || -1 }
    : undefined;
}
