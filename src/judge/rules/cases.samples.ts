import { expect, test } from 'vitest';
import { healthySite, urlOf } from '../../model/evidence/evidence.samples.js';
import { withOutcomes } from './integrity/outcome.js';
import { judge } from './judge.js';

/** Judges the healthy site after `bend` has changed it. */
export function judged(bend, ...more) {
  const site = healthySite();
  const [cold, warm] = site.visits;
  const fileAt = (path) => site.files.find(({ url }) => url === urlOf(path));
  const requestOf = (path, visit = cold) => visit.requests.find(({ url }) => url === urlOf(path));
  bend({ site, cold, warm, fileAt, requestOf });
  return judge(withOutcomes(site), ...more);
}

/** Each case: what is so, the change, and every finding that must follow as "severity rule cause". */
export function cases(table) {
  for (const [what, bend, ...expected] of table) {
    test(`${what}: ${expected.join(', ') || 'silent'}`, () => {
      expect(judged(bend).findings.map(({ severity, rule, cause }) => `${severity} ${rule} ${cause}`)).toEqual(
        expected,
      );
    });
  }
}
