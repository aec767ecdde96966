// Tables that hold a piece of advice against a case that needs it, and against look-alikes that it would mislead.
import { describe, expect, test } from 'vitest';
import { readRecorded } from '../../../../fixtures/recorded-runs.js';
import { answer, failedBoot, headersOf, sha } from '../../../model/evidence/evidence.samples.js';
import { runSchema } from '../../../model/run.js';
import { judged } from '../cases.samples.js';
import { withOutcomes } from '../integrity/outcome.js';
import { judge } from '../judge.js';

/** The findings on the healthy sample, once each change has been made. */
export const plain =
  (...changes) =>
  () =>
    judged((parts) => changes.forEach((change) => change(parts))).findings;

/** The findings on a recording, once each change has been made. */
export const replayed =
  (name, ...changes) =>
  () => {
    const [site] = runSchema.parse(readRecorded(name)).deployments;
    for (const change of changes) change({ site, cold: site.visits[0] });
    return judge(withOutcomes(site)).findings;
  };

/**
 * Each row has `rule`, `advice` (a pattern for its fix) and the cases in which that `fires`. In each of the `silent`
 * cases the rule still has a finding, whose fix matches the case's own pattern; with `null` for that, it has none.
 */
export function lookAlikes(table) {
  for (const { rule, advice, fires, silent } of table)
    describe(`${rule}: ${advice.source}`, () => {
      const fixesOf = (findings) =>
        findings().flatMap((each) => (each.rule === rule && !each.causedBy ? each.fix : []));
      for (const [what, findings] of Object.entries(fires))
        test(`is given for ${what}`, () => expect(fixesOf(findings).join('\n')).toMatch(advice));
      for (const [what, [findings, instead]] of Object.entries(silent))
        test(`is not given for ${what}`, () => {
          const fixes = fixesOf(findings).join('\n');
          expect(fixes).not.toMatch(advice);
          expect(fixes).toMatch(instead ?? /^$/);
        });
    });
}

export const app =
  (kind, release = '9') =>
  ({ site }) =>
    Object.assign(site.app, { kind, release });

export const servedBy =
  (server) =>
  ({ cold }) =>
    (cold.requests[0].responseHeaders.server = server);
export const kestrel = servedBy('Kestrel');

export const hashEtag = (path) => `"${sha(path).replace('sha256-', '')}"`;

/** Every file but the page comes from MapStaticAssets. */
export const staticAssets = ({ site }) =>
  site.files.slice(1).forEach(({ url, answers }) => (answers[0].headers.etag = hashEtag(url)));

export const refusal = (path, status, more = {}) =>
  answer(path, { status, headers: headersOf(path), body: undefined, ...more });

export const answers =
  (status, ...paths) =>
  ({ fileAt }) =>
    paths.forEach((path) => (fileAt(path).answers = [refusal(path, status)]));

/** The first visit is the only one, and it fails. */
export const fails =
  (reason = 'Failed to start platform', boot = {}) =>
  ({ site, cold }) => {
    site.visits.splice(1);
    cold.boot = failedBoot({ reason, ...boot });
  };
