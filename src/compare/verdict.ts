import type { Comparison } from '../model/comparison.js';
import { median, rankTest } from './statistics.js';

/** Two-sided and shared among all gated timings, so "worse" is said by chance in at most 1% of runs, whatever the noise. */
const FAMILY_ALPHA = 0.02;

export interface TimingTolerance {
  time: number;
  minTime: number;
}

type Judged = Pick<Comparison, 'verdict' | 'margin' | 'shift' | 'interval' | 'confidence' | 'p' | 'reason'>;

/** `gated`: how many timings the run compares. Bonferroni's correction keeps the intervals valid all at once. */
export function judgeTiming(
  baseline: number[],
  candidate: number[],
  { time, minTime }: TimingTolerance,
  gated: number,
): Judged {
  if (baseline.length === 0 || candidate.length === 0)
    return { verdict: 'inconclusive', margin: minTime, reason: 'one side has no sample that booted' };
  const alpha = FAMILY_ALPHA / gated;
  const margin = Math.max(time * median(baseline), minTime);
  const { p, shift, interval } = rankTest(baseline, candidate, alpha);
  const found = { margin, shift, interval, confidence: 1 - alpha, p };
  if (!interval)
    return { ...found, verdict: 'inconclusive', reason: 'there are too few samples for any verdict (raise --runs)' };
  const [low, high] = interval;
  // The interval must clear half the margin, and not just zero, which chance alone sometimes does on a noisy machine.
  if (low > margin / 2 && shift >= margin) return { ...found, verdict: 'worse' };
  if (high < -margin / 2 && shift <= -margin) return { ...found, verdict: 'better' };
  return { ...found, verdict: low > -margin && high < margin ? 'same' : 'inconclusive' };
}

export const judgeCount = (baseline: number, candidate: number, margin: number): Comparison['verdict'] =>
  candidate - baseline > margin ? 'worse' : baseline - candidate > margin ? 'better' : 'same';
