import { expect, test } from 'vitest';
import { keepPlaywrightOffServiceWorkers, stopPlaywrightsRecorder } from './playwright-internals.js';

test('a Playwright whose internals have changed is named, and no visit is throttled with it', async () => {
  const page = { _connection: { toImpl: () => ({ delegate: {} }) } };
  expect(await stopPlaywrightsRecorder(page)).toBe(false);
  await expect(keepPlaywrightOffServiceWorkers(page)).rejects.toThrow(
    /has changed internals.*Install @playwright\/test 1\.66/,
  );
});
