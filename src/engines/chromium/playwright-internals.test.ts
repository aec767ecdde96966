import { expect, test } from 'vitest';
import { keepPlaywrightOffServiceWorkers, stopPlaywrightsRecorder } from './playwright-internals.js';

const page = { _connection: { toImpl: () => ({ delegate: {} }) } };

test('a Playwright whose internals have changed is named, and no visit is throttled with it', async () => {
  expect(await stopPlaywrightsRecorder(page)).toBe(false);
  await expect(keepPlaywrightOffServiceWorkers(page, 'Chrome/147.0.7727.0')).rejects.toThrow(
    /has changed internals.*Install @playwright\/test 1\.66/,
  );
});

test('a current Chromium is throttled whatever the internals of Playwright are', async () => {
  await expect(keepPlaywrightOffServiceWorkers(page, 'Chrome/156.0.8000.0')).resolves.toBeUndefined();
});
