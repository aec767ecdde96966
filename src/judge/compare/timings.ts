import { hasBooted, isColdOrWarm, isSample, trafficOf } from '../../model/evidence/requests.js';
import type { Site } from '../../model/run.js';
import { phasesSchema, type Timing } from '../../model/timing.js';
import { groupBy } from '../../util/lists.js';
import { median, quartilesOf } from './statistics.js';

/** Sums up a site's timed samples, or where it has none, its one cold and warm visit. */
export function timingsOf({ visits }: Site): Timing[] {
  const timed = visits.some(isSample) ? visits.filter(isSample) : visits.filter(isColdOrWarm);
  return [...groupBy(timed, ({ profile, kind }) => `${profile} ${kind}`).values()].map((group) => {
    const booted = group.filter(hasBooted);
    const samples = booted.flatMap(({ boot }) => boot.readyMs ?? []);
    const traffic = booted.map(trafficOf);
    const typical = (key: 'requests' | 'revalidated' | 'bytes') =>
      traffic.length > 0 ? median(traffic.map((each) => each[key])) : null;
    const phases = phasesSchema.keyof().options.flatMap((phase) => {
      const quartiles = quartilesOf(booted.flatMap((visit) => visit.phases?.[phase] ?? []));
      return quartiles ? [[phase, quartiles] as const] : [];
    });
    return {
      profile: group[0].profile,
      visit: group[0].kind,
      failed: group.length - booted.length,
      samples,
      readyMs: quartilesOf(samples),
      settledMs: quartilesOf(booted.flatMap(({ boot }) => boot.settledMs ?? [])) ?? undefined,
      phases: Object.fromEntries(phases),
      requests: typical('requests'),
      revalidated: typical('revalidated'),
      bytes: typical('bytes'),
    };
  });
}
