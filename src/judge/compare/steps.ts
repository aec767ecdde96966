import { median } from './statistics.js';

export interface Step {
  /** The index of the first value at the new level. */
  index: number;
  from: number;
  to: number;
}

export interface StepTest {
  /** How many values on each side must agree. 1 suits an exact count. */
  window: number;
  share: number;
  least: number;
}

/** Where a series moves to a new level and stays there: the values after lie clear of those before, by enough to matter. */
export function stepsIn(values: number[], { window, share, least }: StepTest): Step[] {
  const fewest = Math.min(window, 3);
  const stepAt = (index: number, start: number) => {
    const [before, after] = [values.slice(Math.max(start, index - window), index), values.slice(index, index + window)];
    if (before.length < fewest || after.length < fewest) return undefined;
    const [from, to] = [median(before), median(after)];
    const gap = Math.max(Math.min(...after) - Math.max(...before), Math.min(...before) - Math.max(...after));
    return gap > 0 && Math.abs(to - from) >= Math.max(share * from, least) ? { index, from, to, gap } : undefined;
  };
  const steps: Step[] = [];
  for (let index = 1; index < values.length; index++) {
    const start = steps.at(-1)?.index ?? 0;
    const step = stepAt(index, start);
    // Noise can make the neighbour of a step look like one too. The wider gap is the real one.
    if (step && (window === 1 || step.gap >= (stepAt(index + 1, start)?.gap ?? 0)))
      steps.push({ index, from: step.from, to: step.to });
  }
  return steps;
}
