import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DEFAULT_RUNS } from '../model/names.js';
import { DEFAULT_TOLERANCE } from '../model/timing.js';
import { quartilesOf, rankTest } from './statistics.js';
import { judgeTiming } from './verdict.js';

const { alpha, cases } = JSON.parse(readFileSync(new URL('scipy-reference.json', import.meta.url), 'utf8'));

test.each(cases)('agrees with SciPy, case %#', ({ baseline, candidate, p, shift, quartiles, interval }) => {
  const result = rankTest(baseline, candidate, alpha);
  expect(result.p / p).toBeCloseTo(1, 7);
  expect(result.shift).toBeCloseTo(shift, 7);
  expect(Object.values(quartilesOf(baseline))).toEqual(quartiles.map((value) => expect.closeTo(value, 7)));
  if (interval) expect(result.interval).toEqual(interval.map((value) => expect.closeTo(value, 4)));
});

function seeded(seed) {
  let state = seed;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  // Skewed noise with a deviation of 5%; one sample in ten is an outlier, up to twice as slow.
  const noise = () => (1 + 0.05 * (-Math.log(uniform()) - 1)) * (uniform() < 0.1 ? 1.3 + 0.7 * uniform() : 1);
  return (typical) => Array.from({ length: DEFAULT_RUNS.compare }, () => typical * noise());
}

/** How often the default gate, over a cold and a warm timing, says "worse" when the cold visit is so much slower. */
function alarmRate(slowdown) {
  const samples = seeded(7);
  const isWorse = (typical, factor) =>
    judgeTiming(samples(typical), samples(typical * factor), DEFAULT_TOLERANCE, 2).verdict === 'worse';
  return Array.from({ length: 4000 }, () => isWorse(3000, slowdown) || isWorse(1200, 1)).filter(Boolean).length / 4000;
}

test('the default gate raises at most 1% false alarms', () => expect(alarmRate(1)).toBeLessThanOrEqual(0.01));

test('the default gate catches a 20% slowdown at least 90% of the time', () =>
  expect(alarmRate(1.2)).toBeGreaterThanOrEqual(0.9));

const around = (centre, spread = 1, length = 15) => Array.from({ length }, (_, index) => centre + spread * index);

test.each([
  ['slower', around(1000), around(1200), 'worse'],
  ['faster', around(1000), around(800), 'better'],
  ['surely slower, by less than 5%', around(2000), around(2060), 'same'],
  ['10% slower, by less than 50 ms', around(200), around(220), 'same'],
  ['barely clear of zero, in much noise', around(300, 10), around(365, 10), 'inconclusive'],
  ['noisy', around(1000, 60), around(1100, 60), 'inconclusive'],
  ['too few samples', around(1000, 1, 3), around(5000, 1, 3), 'inconclusive'],
  ['five samples that do not overlap', around(1000, 1, 5), around(2000, 1, 5), 'worse'],
  ['all equal', around(1000, 0), around(1000, 0), 'same'],
  ['no samples', [], around(1000), 'inconclusive'],
])('%s', (_, baseline, candidate, verdict) =>
  expect(judgeTiming(baseline, candidate, DEFAULT_TOLERANCE, 2).verdict).toBe(verdict),
);
