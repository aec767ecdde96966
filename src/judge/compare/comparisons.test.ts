import { expect, test } from 'vitest';
import { healthySite, LOADER, request } from '../../model/evidence/evidence.samples.js';
import { comparisonsOf } from './comparisons.js';

/** The verdict on the warm bytes of a site whose loader script is downloaded again. */
function warmBytesWith(frameRequests) {
  const [baseline, candidate] = [healthySite(), healthySite()];
  const [cold, warm] = candidate.visits;
  cold.requests.push(...frameRequests);
  warm.requests[1] = request(LOADER, { transferBytes: 60_000 });
  const comparisons = comparisonsOf(baseline, [candidate], undefined, {});
  return comparisons.find(({ metric, visit }) => metric === 'bytes' && visit === 'warm').verdict;
}

test('a file that a sign-in frame may have dropped from the cache is no regression', () => {
  expect(warmBytesWith([])).toBe('worse');
  expect(warmBytesWith([request(LOADER, { by: 'frame' })])).toBe('same');
});
