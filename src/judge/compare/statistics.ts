import type { Quartiles } from '../../model/timing.js';
import { groupBy, sum } from '../../util/lists.js';

const ascending = (values: number[]): number[] => values.toSorted((a, b) => a - b);

/** Interpolates between neighbours, as NumPy does by default. */
function quantile(values: number[], share: number): number {
  const sorted = ascending(values);
  const at = (sorted.length - 1) * share;
  const [low = NaN, high = low] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
  return low + (high - low) * (at - Math.floor(at));
}

export const median = (values: number[]): number => quantile(values, 0.5);

export const quartilesOf = (values: number[]): Quartiles | null =>
  values.length === 0 ? null : { q1: quantile(values, 0.25), median: median(values), q3: quantile(values, 0.75) };

/** The normal distribution's lower tail, by its series, which is exact to rounding. */
function normalBelow(z: number): number {
  if (Math.abs(z) > 8) return z < 0 ? 0 : 1;
  let [term, total] = [z, z];
  for (let n = 3; Math.abs(term) > 1e-17 * Math.abs(total); n += 2) total += term *= (z * z) / n;
  return Math.max(0, 0.5 + (total * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI));
}

/** Beyond this many pairs the counts outgrow a double's precision, and the approximation is good. */
const MOST_EXACT_PAIRS = 625;

/** P(U <= u) for each u, without ties. The counts are the coefficients of a Gaussian binomial. */
function exactLowerTail(n: number, m: number): (u: number) => number {
  const counts = Array.from({ length: n * m + 1 }, (_, u) => Number(u === 0));
  const at = (u: number) => counts[u] ?? 0;
  for (let i = 1; i <= n; i++) {
    for (let u = n * m; u >= m + i; u--) counts[u] = at(u) - at(u - m - i);
    for (let u = i; u <= n * m; u++) counts[u] = at(u) + at(u - i);
  }
  for (let u = 1; u <= n * m; u++) counts[u] = at(u) + at(u - 1);
  return (u) => at(Math.floor(u)) / at(n * m);
}

export interface RankTest {
  /** The two-sided p-value. */
  p: number;
  /** The median of all differences, candidate minus baseline. */
  shift: number;
  /** Undefined when there are too few samples for this confidence. */
  interval: [number, number] | undefined;
}

/** `estimates` are sorted. The interval is what is left when as many are dropped from each end as chance explains. */
function resultOf(estimates: number[], p: number, lowerTail: (count: number) => number, alpha: number): RankTest {
  let dropped = -1;
  while (lowerTail(dropped + 1) <= alpha / 2) dropped++;
  const [low, high] = [estimates[dropped], estimates[estimates.length - 1 - dropped]];
  return {
    p: Math.min(1, p),
    shift: median(estimates),
    interval: low === undefined || high === undefined ? undefined : [low, high],
  };
}

/** Mann-Whitney's test with the Hodges-Lehmann shift: exact without ties, else normal with tie and continuity corrections. */
export function rankTest(baseline: number[], candidate: number[], alpha: number): RankTest {
  const [n, m] = [baseline.length, candidate.length];
  const differences = ascending(candidate.flatMap((after) => baseline.map((before) => after - before)));
  const u = sum(differences.map((difference) => (Math.sign(difference) + 1) / 2));
  const ties = sum(
    [...groupBy([...baseline, ...candidate], (value) => value).values()].map(({ length }) => length ** 3 - length),
  );
  const deviation = Math.sqrt(((n * m) / 12) * (n + m + 1 - ties / ((n + m) * (n + m - 1))));
  const approximate = (value: number) => (deviation === 0 ? 0.5 : normalBelow((value + 0.5 - (n * m) / 2) / deviation));
  const small = n * m <= MOST_EXACT_PAIRS;
  const lowerTail = small && ties === 0 ? exactLowerTail(n, m) : approximate;

  // The interval holds the shifts that the test would not reject. A shift breaks ties, so it does not correct for them.
  const untied = small
    ? exactLowerTail(n, m)
    : (value: number) => normalBelow((value + 0.5 - (n * m) / 2) / Math.sqrt((n * m * (n + m + 1)) / 12));
  return resultOf(differences, 2 * lowerTail(Math.min(u, n * m - u)), untied, alpha);
}

/** P(W <= w) for the signed-rank statistic of `n` differences without ties. */
function signedRankLowerTail(n: number): (w: number) => number {
  const most = (n * (n + 1)) / 2;
  const chances = Array.from({ length: most + 1 }, (_, w) => Number(w === 0));
  const at = (w: number) => chances[w] ?? 0;
  for (let rank = 1; rank <= n; rank++) for (let w = most; w >= 0; w--) chances[w] = (at(w) + at(w - rank)) / 2;
  for (let w = 1; w <= most; w++) chances[w] = at(w) + at(w - 1);
  return (w) => at(Math.floor(w));
}

/** Wilcoxon's signed-rank test on the differences of pairs, with the Hodges-Lehmann shift and its exact interval. */
export function signedRankTest(differences: number[], alpha: number): RankTest {
  const averages = ascending(differences.flatMap((a, index) => differences.slice(index).map((b) => (a + b) / 2)));
  const w = sum(averages.map((average) => (Math.sign(average) + 1) / 2));
  const lowerTail = signedRankLowerTail(differences.length);
  return resultOf(averages, 2 * lowerTail(Math.min(w, averages.length - w)), lowerTail, alpha);
}

/** The sign test on the differences of pairs, with their median and its exact interval. */
export function signTest(differences: number[], alpha: number): RankTest {
  const n = differences.length;
  const above = sum(differences.map((difference) => (Math.sign(difference) + 1) / 2));
  function lowerTail(count: number): number {
    let [chance, total] = [0.5 ** n, 0];
    for (let k = 0; k <= count; k++) [total, chance] = [total + chance, (chance * (n - k)) / (k + 1)];
    return total;
  }
  return resultOf(ascending(differences), 2 * lowerTail(Math.min(above, n - above)), lowerTail, alpha);
}
