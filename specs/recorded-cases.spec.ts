// Every case, judged from its recording by today's rules. No browser runs.
import { expect, test } from '@playwright/test';
import { isRecorded, readRecording, recordedIds } from '../fixtures/recorded-runs.js';
import { expectCase, expectCured, findingIn } from './case-runner/expect-case.js';
import { replay } from './case-runner/replay.js';
import { cases } from './cases/index.js';

const RECORD_AGAIN = 'Run "npm run record".';

for (const entry of cases)
  test(entry.title, { tag: '@core' }, () => {
    const recording = readRecording(entry.id);
    const before = replay(recording.before);
    expectCase(entry, before);
    if (!entry.cure) return;
    const changed = `The printed fix is no longer the one that was followed. ${RECORD_AGAIN}`;
    expect(findingIn(before, entry).fix, changed).toBe(recording.fix);
    expectCured(entry, before, replay(recording.after));
  });

test('each case has a recording of its own, made from the code that it has now', { tag: '@core' }, async () => {
  const { stampOf } = await import('./case-runner/stamp.js');
  const changed = cases.filter((entry) => !isRecorded(entry.id) || readRecording(entry.id).stamp !== stampOf(entry));
  expect(
    changed.map(({ title }) => title),
    RECORD_AGAIN,
  ).toEqual([]);
  expect(recordedIds()).toEqual(cases.map(({ id }) => id).sort());
});
