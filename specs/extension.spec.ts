// Manifest V3 extensions, loaded into a real browser as "Load unpacked" does it.
import { join } from 'node:path';
import { hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { writeExtension } from '../fixtures/extensions.js';
import { expect, expectPass, expectRefusal, test as base } from './harness.js';

const test = base.extend({
  extension: async ({ work }, use) => use((options) => writeExtension(join(work, 'clipper'), options)),
});
test.skip(!hasSdk, NO_SDK);

const ALL_PAGES = {
  options_ui: { page: 'app/options.html' },
  side_panel: { default_path: 'app/panel.html' },
  chrome_url_overrides: { newtab: 'app/newtab.html' },
  permissions: ['sidePanel'],
};

test('each page boots, and its files are verified', async ({ extension, bootlens }) => {
  // Many extensions open a tab when they are installed, which must not be taken for one of ours.
  const files = {
    'worker.js': `chrome.runtime.onInstalled.addListener(() => chrome.tabs.create({ url: 'hello.html' }));`,
    'hello.html': 'Hello',
  };
  const result = await bootlens(['check', await extension({ manifest: ALL_PAGES, files })]);
  expectPass(result);
  expect(result.run.findings).toEqual([]);
  const { deployments } = result.run;
  expect(
    deployments.map(({ extension: { role }, app, visits }) => [role, app.release, visits[0].boot.outcome]),
  ).toEqual(['popup', 'options', 'side panel', 'newtab'].map((role) => [role, '10', 'ready']));
  const binaries = deployments[0].files.filter(({ url }) => url.endsWith('.wasm'));
  expect(binaries.length).toBeGreaterThan(20);
  expect(new Set(binaries.map(({ integrity }) => integrity.outcome))).toEqual(new Set(['verified']));
});

test('measure times it, and the other commands refuse it', async ({ extension, bootlens }) => {
  const folder = await extension();
  const result = await bootlens(['measure', folder, '--runs', '1']);
  expectPass(result);
  expect(result.deployment.timings.map(({ visit, samples }) => [visit, samples.length])).toEqual([
    ['cold', 1],
    ['warm', 1],
  ]);
  expectRefusal(await bootlens(['measure', folder, '--profile', 'slow-4g']), /no network to throttle/);
  for (const command of [
    ['upgrade', folder, folder],
    ['compare', folder, folder],
    ['fix', folder],
    ['serve', folder],
  ])
    expectRefusal(await bootlens(command), /is a browser extension.*Only "check" and "measure"/);
});
