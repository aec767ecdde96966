import type { Visit } from '../../model/visit.js';

export const PHASE_NAMES = ['document', 'manifest', 'download', 'runtime start', 'render', 'settle'] as const;
export type PhaseName = (typeof PHASE_NAMES)[number];

/** How long each phase of a boot took. They follow each other, so they add up to the time to settle. */
export function phaseSpansOf({ phases, boot }: Visit): { phase: PhaseName; ms: number }[] {
  if (!phases) return [];
  const ends = [phases.document, phases.manifest, phases.lastResource, phases.runtime, boot.readyMs, boot.settledMs];
  // A file that is loaded late, or behind a circuit, must not push a phase past the ones after it.
  const latest = Math.min(phases.runtime ?? Infinity, boot.readyMs ?? Infinity);
  let at = 0;
  return PHASE_NAMES.map((phase, index) => {
    const from = at;
    at = Math.max(at, Math.min(ends[index] ?? 0, index < PHASE_NAMES.indexOf('render') ? latest : Infinity));
    return { phase, ms: at - from };
  });
}
