// "npm run record" runs this file. It records each case that is new or has changed, and then judges the recording.
import { expect } from 'bootlens/playwright';
import {
  isRecorded,
  readRecording,
  recordedIds,
  removeRecording,
  withoutMachine,
  writeRecording,
} from '../../fixtures/recorded-runs.js';
import { cases } from '../cases/index.js';
import { expectCase, expectCured, findingIn } from './expect-case.js';
import { replay } from './replay.js';
import { stampOf } from './stamp.js';
import { test } from './tools.js';

// A case builds its app on first use, which can include a copy of the SDK with a workload.
test.describe.configure({ timeout: 900_000 });

function isCurrent(entry) {
  if (process.env.RECORD === 'all' || !isRecorded(entry.id)) return false;
  const { stamp, before, fix } = readRecording(entry.id);
  return stamp === stampOf(entry) && (!entry.cure || fix === findingIn(replay(before), entry)?.fix);
}

const recorded = ({ whole, options }) => ({ options, run: withoutMachine(whole) });

for (const entry of cases)
  test(entry.title, async ({ runCase }) => {
    test.skip(isCurrent(entry), 'its recording is current');
    const live = await runCase(entry);
    const recording = { stamp: stampOf(entry), before: recorded(live) };
    const before = replay(recording.before);
    if (entry.cure) {
      expect(findingIn(live, entry), live.stdout).toBeDefined();
      recording.fix = findingIn(before, entry).fix;
      recording.after = recorded(await runCase(entry, findingIn(live, entry)));
    }
    writeRecording(entry.id, recording);
    expectCase(entry, before);
    if (entry.cure) expectCured(entry, before, replay(recording.after));
  });

test('the recordings of cases that are gone are removed', () => {
  for (const id of recordedIds()) if (!cases.some((entry) => entry.id === id)) removeRecording(id);
  expect(cases.map(({ id }) => id)).toEqual(expect.arrayContaining(recordedIds()));
});
