import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DEFAULT_RUNS } from '../../model/names.js';
import { DEFAULT_TOLERANCE } from '../../model/timing.js';
import { quartilesOf, rankTest, signedRankTest, signTest } from './statistics.js';
import { judgePairs, judgeTiming, LOOKS } from './verdict.js';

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
  return (typical, length = DEFAULT_RUNS.compare) => Array.from({ length }, () => typical * noise());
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

test('the signed-rank test gives what counting every pattern of signs gives', () => {
  const differences = [12, -3, 25, 7, -9, 31, 18, 4, -1, 15];
  const ranks = differences.map((each) => differences.filter((other) => Math.abs(other) <= Math.abs(each)).length);
  const sumOf = (isCounted) => ranks.reduce((total, rank, at) => total + (isCounted(at) ? rank : 0), 0);
  const negative = sumOf((at) => differences[at] < 0);
  const asExtreme = Array.from({ length: 1024 }, (_, signs) => sumOf((at) => signs & (1 << at))).filter(
    (sum) => sum <= negative,
  );
  expect(signedRankTest(differences, 0.05).p).toBeCloseTo((2 * asExtreme.length) / 1024, 12);

  const [low, high] = signedRankTest(differences, 0.05).interval;
  const rejects = (shift) =>
    signedRankTest(
      differences.map((each) => each - shift),
      0.05,
    ).p <= 0.05;
  expect([low - 0.1, low + 0.1, high - 0.1, high + 0.1].map(rejects)).toEqual([true, false, false, true]);
});

test('the sign test follows the binomial distribution', () => {
  // Of 1,024 patterns of ten signs, 1 has no minus, 10 have one, and 45 have two.
  const { p, shift, interval } = signTest([-2, -1, 1, 2, 3, 4, 5, 6, 7, 8], 0.05);
  expect({ p, shift, interval }).toEqual({ p: (2 * 56) / 1024, shift: 3.5, interval: [-1, 7] });
});

/** How often a series that stops early gives a verdict on its cold or warm timing, when the cold visit is so much slower. */
function sequentialRate(slowdown, verdict, typicals = [3000, 1200]) {
  const samples = seeded(11);
  const hasVerdict = (typical, at) => {
    const afters = samples(typical * (at === 0 ? slowdown : 1), LOOKS.at(-1));
    const pairs = samples(typical, afters.length).map((before, round) => [before, afters[round]]);
    return judgePairs(pairs, DEFAULT_TOLERANCE, 2, true).verdict === verdict;
  };
  return Array.from({ length: 1000 }, () => typicals.some(hasVerdict)).filter(Boolean).length / 1000;
}

test('stopping early raises at most 1% false alarms', () =>
  expect(sequentialRate(1, 'worse')).toBeLessThanOrEqual(0.01));

test('stopping early catches a 20% slowdown at least 90% of the time', () =>
  expect(sequentialRate(1.2, 'worse')).toBeGreaterThanOrEqual(0.9));

test('a slowdown of just the margin is called "same" at most 5% of the time', () =>
  expect(sequentialRate(1.05, 'same', [3000])).toBeLessThanOrEqual(0.05));

test('pairs see through a drift that hides a slowdown from unpaired samples', () => {
  const before = around(1000, 100, 15);
  const after = before.map((ms, round) => ms + 200 + round);
  expect(judgeTiming(before, after, DEFAULT_TOLERANCE, 2).verdict).toBe('inconclusive');
  const pairs = before.map((ms, round) => [ms, after[round]]);
  expect(judgePairs(pairs, DEFAULT_TOLERANCE, 2, true)).toMatchObject({ verdict: 'worse', pairs: 10 });
});
