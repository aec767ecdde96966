import { isColdOrWarm, isSample, visitOf } from '../../model/evidence/requests.js';
import type { Difference } from '../../model/comparison.js';
import type { Site } from '../../model/run.js';
import { loadOf } from '../speed/load.js';
import { PHASE_NAMES, type PhaseName, phaseSpansOf } from '../speed/phases.js';
import { modelledNetworkMs, SAVINGS_PROFILE } from '../speed/savings.js';
import { groupBy } from '../../util/lists.js';
import { median } from './statistics.js';

/** The median length of each phase, for each profile and kind of visit. Timed samples count where there are any. */
export function typicalPhasesOf({
  visits,
}: Site): { profile: string; visit: string; spans: { phase: PhaseName; ms: number }[] }[] {
  const timed = (visits.some(isSample) ? visits.filter(isSample) : visits.filter(isColdOrWarm)).filter(
    ({ phases }) => phases,
  );
  return [...groupBy(timed, ({ profile, kind }) => `${profile} ${kind}`).values()].map((group) => {
    const all = group.map(phaseSpansOf);
    const spans = PHASE_NAMES.map((phase, index) => ({ phase, ms: median(all.map((each) => each[index]?.ms ?? 0)) }));
    return { profile: group[0].profile, visit: group[0].kind, spans };
  });
}

export function phaseChanges(baseline: Site, candidate: Site): NonNullable<Difference['phases']> {
  const olds = typicalPhasesOf(baseline);
  return typicalPhasesOf(candidate).flatMap(({ profile, visit, spans }) => {
    const old = olds.find((each) => each.profile === profile && each.visit === visit);
    return old
      ? spans.map(({ phase, ms }, index) => ({ profile, visit, phase, before: old.spans[index]?.ms ?? 0, after: ms }))
      : [];
  });
}

export function modelledChange(baseline: Site, candidate: Site): Difference['modelled'] {
  const [before, after] = [baseline, candidate].map((site) => loadOf(site, visitOf(site, 'cold')));
  return (
    before && after && { profile: SAVINGS_PROFILE, before: modelledNetworkMs(before), after: modelledNetworkMs(after) }
  );
}
