import { isSample } from '../model/evidence/requests.js';
import type { Policy } from '../model/options.js';
import type { Run } from '../model/run.js';
import type { Visit } from '../model/visit.js';
import { errorsBeyond } from '../judge/rules/endings/earn-pass.js';
import { findingsOfVisits } from '../judge/rules/judge.js';

/** The visits that a test is there for. Its run may hold others, which another test answers for. */
export type OwnVisits = 'all' | 'routes' | 'samples';

const isOwn = (own: OwnVisits, visit: Visit): boolean =>
  own === 'all' || (own === 'samples' ? isSample(visit) : visit.kind === 'route' || visit.kind === 'host-route');

/** Whether a run fails the test that made it: by an error that the test's own visits bring, or by how they ended. */
export function failsItsTest(run: Run, own: OwnVisits, policyOf: (deployment: string) => Policy): boolean {
  if (run.verdict === 'pass') return false;
  if (run.problems.length > 0 || own === 'all') return true;
  return run.deployments.some((site) => {
    const visits = site.visits.filter((visit) => isOwn(own, visit));
    const others = site.visits.filter((visit) => !isOwn(own, visit));
    // A test whose visits were never made, since the app did not boot, has shown nothing.
    if (visits.length === 0 || others.length === 0 || visits.some(({ ending }) => ending?.standing === 'bad'))
      return true;
    const findings = run.findings.filter(({ deployment }) => deployment === site.name);
    const policy = policyOf(site.name);
    const theirs = findingsOfVisits(site, others, policy);
    // A route's test repeats the check, whose budgets are that test's concern.
    const counted = own === 'routes' ? findingsOfVisits(site, site.visits, policy) : findings;
    return errorsBeyond(counted, theirs).length > 0;
  });
}
