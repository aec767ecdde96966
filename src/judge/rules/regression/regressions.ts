import type { Comparison } from '../../../model/comparison.js';
import type { Site } from '../../../model/run.js';
import { underProfile } from '../../../model/throttling.js';
import { formatBytes, formatMs } from '../../../util/format.js';
import { needWithReasons } from '../needs.js';
import { type Context, defineRule, type Hit, Missing, type Need } from '../rule.js';

const hasNoBaseline = (_: Site, { comparisons }: Context): string | false =>
  !comparisons && 'it is not held against a baseline';

/** The comparisons that can fail a rule. At least one of them must have reached a verdict. */
const comparisonsWhere = (isGated: (comparison: Comparison) => boolean): Need<Comparison[]> =>
  needWithReasons<Comparison[]>('comparisons', (_, { comparisons = [] }) => {
    const gated = comparisons.filter(isGated);
    if (gated.some(({ verdict }) => verdict !== 'inconclusive')) return gated;
    return new Missing(
      gated[0]?.reason ?? (gated.length > 0 ? 'the samples allow no verdict' : 'one side did not boot'),
    );
  });

const worse = (comparisons: Comparison[], describe: (comparison: Comparison) => string): Hit<'worse'>[] =>
  comparisons
    .filter(({ verdict }) => verdict === 'worse')
    .map((comparison) => ({ cause: 'worse', seen: `${describe(comparison)} against ${comparison.baseline}` }));

export const regressionTiming = defineRule({
  id: 'regression/timing',
  severity: 'error',
  about:
    'The time to ready is longer than the baseline\'s, beyond chance and by at least the tolerance. "Inconclusive" does not fail.',
  quotes: true,
  seesSamples: true,
  causes: {
    worse: {
      says: 'The boot is slower',
      fix: 'Compare the phases in the report: a later "last resource" means the network or more bytes, a later "first render" means start-up code.',
    },
  },
  notApplicableIf: hasNoBaseline,
  needs: { gated: comparisonsWhere(({ metric }) => metric === 'readyMs') },
  judge: (_, { gated }) =>
    worse(
      gated,
      ({ visit, profile, baselineValue, candidateValue, interval }) =>
        `the ${visit} visit ${underProfile(profile)} takes ${formatMs(candidateValue)}, up from ${formatMs(baselineValue)} (by ${interval?.map(formatMs).join(' to ')})`,
    ),
});

export const regressionSize = defineRule({
  id: 'regression/size',
  severity: 'error',
  about:
    'A visit downloads more from the site than it does from the baseline, by more than the tolerance. API calls, frames and third parties are not counted.',
  quotes: true,
  seesSamples: true,
  causes: {
    worse: {
      says: 'The download has grown',
      fix: 'The report lists the files that were added or have grown, and changed compression. If it is intended, raise tolerance.size.',
    },
  },
  notApplicableIf: hasNoBaseline,
  needs: { gated: comparisonsWhere(({ metric }) => metric === 'bytes') },
  judge: (_, { gated }) =>
    worse(
      gated,
      ({ visit, baselineValue, candidateValue }) =>
        `the ${visit} visit transfers ${formatBytes(candidateValue ?? 0)}, up from ${formatBytes(baselineValue ?? 0)},`,
    ),
});

export const regressionRequests = defineRule({
  id: 'regression/requests',
  severity: 'error',
  about:
    'A warm visit asks the server for more files than it does on the baseline, by more than the tolerance. API calls, frames and third parties are not counted.',
  quotes: true,
  seesSamples: true,
  causes: {
    worse: {
      says: 'A returning visitor makes more requests',
      fix: 'Fingerprint the new files and cache them for good, or raise tolerance.requests.',
    },
  },
  notApplicableIf: hasNoBaseline,
  needs: { gated: comparisonsWhere(({ metric, visit }) => metric === 'requests' && visit === 'warm') },
  judge: (_, { gated }) =>
    worse(gated, ({ baselineValue, candidateValue }) => `${candidateValue}, up from ${baselineValue},`),
});
