import type { Comparison } from '../../model/comparison.js';
import { formatBytes, formatMs } from '../../model/format.js';
import { defineRule, notApplicable, notChecked, type Context, type Hit, type Skip } from '../rule.js';

function worse(
  context: Context,
  gated: (comparison: Comparison) => boolean,
  describe: (comparison: Comparison) => string,
): Hit<'worse'>[] | Skip {
  if (!context.comparisons) return notApplicable('it is not held against a baseline');
  const relevant = context.comparisons.filter(gated);
  if (relevant.every(({ verdict }) => verdict === 'inconclusive'))
    return notChecked(
      relevant[0]?.reason ?? (relevant.length > 0 ? 'the samples allow no verdict' : 'one side did not boot'),
    );
  return relevant
    .filter(({ verdict }) => verdict === 'worse')
    .map((comparison) => ({ cause: 'worse', seen: `${describe(comparison)} against ${comparison.baseline}` }));
}

export const regressionTiming = defineRule({
  id: 'regression/timing',
  severity: 'error',
  about:
    'The time to ready is longer than the baseline\'s, beyond chance and by at least the tolerance. "Inconclusive" does not fail.',
  quotes: true,
  timed: true,
  causes: {
    worse: {
      says: 'The boot is slower',
      fix: 'Compare the phases in the report: a later "last resource" means the network or more bytes, a later "first render" means start-up code.',
    },
  },
  judge: (_, context) =>
    worse(
      context,
      ({ metric }) => metric === 'readyMs',
      ({ visit, profile, baselineValue, candidateValue, interval }) =>
        `${visit} on ${profile} takes ${formatMs(candidateValue)}, up from ${formatMs(baselineValue)} (by ${interval?.map(formatMs).join(' to ')})`,
    ),
});

export const regressionSize = defineRule({
  id: 'regression/size',
  severity: 'error',
  about: "A visit transfers more of the site's own bytes than the baseline's, past the tolerance.",
  quotes: true,
  timed: true,
  causes: {
    worse: {
      says: 'The download has grown',
      fix: 'The report lists the files that were added or have grown, and changed compression. If it is intended, raise tolerance.size.',
    },
  },
  judge: (_, context) =>
    worse(
      context,
      ({ metric }) => metric === 'bytes',
      ({ visit, baselineValue, candidateValue }) =>
        `${visit} transfers ${formatBytes(candidateValue ?? 0)}, up from ${formatBytes(baselineValue ?? 0)},`,
    ),
});

export const regressionRequests = defineRule({
  id: 'regression/requests',
  severity: 'error',
  about: "A warm visit asks the server for more of the site's own files than the baseline's, past the tolerance.",
  quotes: true,
  timed: true,
  causes: {
    worse: {
      says: 'A returning visitor makes more requests',
      fix: 'Fingerprint the new files and cache them for good, or raise tolerance.requests.',
    },
  },
  judge: (_, context) =>
    worse(
      context,
      ({ metric, visit }) => metric === 'requests' && visit === 'warm',
      ({ baselineValue, candidateValue }) => `${candidateValue}, up from ${baselineValue},`,
    ),
});
