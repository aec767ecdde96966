// The recordings are worth something only while the recorder still gives them. So these cases also run live.
import { runSchema } from 'bootlens';
import { readRecording } from '../fixtures/recorded-runs.js';
import { expectCase } from './case-runner/expect-case.js';
import { replay } from './case-runner/replay.js';
import { stablePartOf } from './case-runner/stable-part.js';
import { test } from './case-runner/tools.js';
import { cases } from './cases/index.js';
import { expect } from './harness.js';

const liveCases = cases.filter(({ live }) => live);

for (const entry of liveCases)
  test(entry.title, { tag: entry.live === true ? [] : entry.live }, async ({ runCase }) => {
    const result = await runCase(entry);
    expectCase(entry, result);
    const { run } = replay(readRecording(entry.id).before);
    expect(result.run.deployments.map(stablePartOf)).toEqual(run.deployments.map(stablePartOf));
  });

/** A recording has no pictures, which cli.spec.ts covers. Requests are dropped only beyond 20,000 in a visit. */
const NOT_RECORDED = ['requestsDropped', 'screenshot'];

test('the live cases fill every field of a visit, so that each instrument is among them', { tag: '@core' }, () => {
  const visits = liveCases.flatMap(({ id }) => readRecording(id).before.run.deployments).flatMap((site) => site.visits);
  const fields = Object.keys(runSchema.shape.deployments.element.shape.visits.element.shape);
  const isFilled = (field) => visits.some((visit) => visit[field] !== undefined && visit[field].length !== 0);
  expect(fields.filter((field) => !isFilled(field))).toEqual(NOT_RECORDED);
});
