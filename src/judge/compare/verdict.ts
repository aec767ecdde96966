import type { Comparison } from '../../model/comparison.js';
import { median, rankTest, type RankTest, signedRankTest, signTest } from './statistics.js';

/** Two-sided and shared among all gated timings, so "worse" is said by chance in at most 1% of runs, whatever the noise. */
const FAMILY_ALPHA = 0.02;

export interface TimingTolerance {
  time: number;
  minTime: number;
}

type Judged = Pick<Comparison, 'verdict' | 'margin' | 'shift' | 'interval' | 'confidence' | 'p' | 'reason' | 'pairs'>;

/** The numbers of pairs at which a series that stops early is judged. */
export const LOOKS = [10, 15, 20, 25, 30];
export const FEWEST_PAIRS = Math.min(...LOOKS);

/**
 * The two-sided levels of the interval that must lie within the margin for "same". With either, a slowdown of just the
 * margin is called "same" in at most 5% of runs: the second is Pocock's level for five looks.
 */
const SAME_ALPHA = { oneLook: 0.1, fiveLooks: 0.034 };

const marginOf = (baseline: number[], { time, minTime }: TimingTolerance) => Math.max(time * median(baseline), minTime);

type Estimate = RankTest & { confidence: number };

/** `forChange` must show a change for "worse" or "better", and `forSame` must rule one out for "same". */
function verdictOf(forChange: Estimate, forSame: Estimate, margin: number): Judged {
  const strict = { margin, ...forChange };
  if (strict.interval) {
    const {
      shift,
      interval: [low, high],
    } = strict;
    // The interval must clear half the margin, and not just zero, which chance alone sometimes does on a noisy machine.
    if (low > margin / 2 && shift >= margin) return { ...strict, verdict: 'worse' };
    if (high < -margin / 2 && shift <= -margin) return { ...strict, verdict: 'better' };
  }
  const loose = { margin, ...forSame };
  if (loose.interval?.every((end) => Math.abs(end) < margin)) return { ...loose, verdict: 'same' };
  const reason = strict.interval ? undefined : 'there are too few samples for any verdict (raise --runs)';
  return { ...strict, verdict: 'inconclusive', reason };
}

/** For samples that are not pairs. `gated`: how many timings the run compares. Bonferroni's correction covers them all. */
export function judgeTiming(
  baseline: number[],
  candidate: number[],
  tolerance: TimingTolerance,
  gated: number,
): Judged {
  if (baseline.length === 0 || candidate.length === 0)
    return { verdict: 'inconclusive', margin: tolerance.minTime, reason: 'one side has no sample that booted' };
  const alpha = FAMILY_ALPHA / gated;
  const estimate = { ...rankTest(baseline, candidate, alpha), confidence: 1 - alpha };
  return verdictOf(estimate, estimate, marginOf(baseline, tolerance));
}

/** For samples that were taken in turns. A series that stops early gets the verdict of the first look that has one. */
export function judgePairs(
  pairs: [before: number, after: number][],
  tolerance: TimingTolerance,
  gated: number,
  stopsEarly: boolean,
): Judged {
  function look(count: number): Judged {
    const taken = pairs.slice(0, count);
    const differences = taken.map(([before, after]) => after - before);
    const margin = marginOf(
      taken.map(([before]) => before),
      tolerance,
    );
    const alpha = FAMILY_ALPHA / gated / (stopsEarly ? LOOKS.length : 1);
    const sameAlpha = stopsEarly ? SAME_ALPHA.fiveLooks : SAME_ALPHA.oneLook;
    // At so strict a level, a few stalls of the baseline would hide a slowdown from the signed-rank test.
    const forChange = { ...signTest(differences, alpha), confidence: 1 - alpha };
    const forSame = { ...signedRankTest(differences, sameAlpha), confidence: 1 - sameAlpha };
    return { ...verdictOf(forChange, forSame, margin), pairs: count };
  }
  const counts = stopsEarly ? LOOKS.filter((count) => count <= pairs.length) : [];
  let judged = look(counts[0] ?? pairs.length);
  for (const count of counts.slice(1)) if (judged.verdict === 'inconclusive') judged = look(count);
  return judged;
}

export const judgeCount = (baseline: number, candidate: number, margin: number): Comparison['verdict'] =>
  candidate - baseline > margin ? 'worse' : baseline - candidate > margin ? 'better' : 'same';
