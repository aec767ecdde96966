// With no browser installed, the one from npm is used. It is older, and its DevTools differ.
import { join } from 'node:path';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { writeExtension } from '../fixtures/extensions.js';
import { editText } from '../fixtures/faults.js';
import { realApp } from '../fixtures/real-apps.js';
import { expect, expectOnlyError, expectPass, expectRefusal, test } from './harness.js';

test.skip(process.platform !== 'linux' || process.arch !== 'x64', 'the npm package is for Linux on x64');
const NO_BROWSER = { PATH: '', CHROME_PATH: '', PLAYWRIGHT_BROWSERS_PATH: 'none' };

test('it boots an app, and is throttled', async ({ bootlens }) => {
  const flags = ['--profile', 'slow-4g', '--visits', 'warm', '--runs', '1'];
  const result = await bootlens(['measure', await realApp('3.2'), ...flags], NO_BROWSER);
  expectPass(result);
  expect(result.run.environment.browser).toMatch(/\/147\./);
  expect(result.deployment.visits[0].phases.document).toBeGreaterThan(500);
});

test('its service workers go offline', async ({ bootlens, site }) => {
  test.skip(!hasSdk, NO_SDK);
  const cachesNoSettings = editText(/^service-worker\.js$/, (script) => script.replace('|json', ''));
  const { url } = await site(await builtApp('pwa', 9), [cachesNoSettings]);
  expectOnlyError(await bootlens(['check', url], NO_BROWSER), 'pwa/offline offline');
});

// A session that leaves a worker puts it back online, and whether a request slips through is then up to timing.
test('Playwright stays off its service workers while they are offline', async ({ bootlens, site }) => {
  test.skip(!hasSdk, NO_SDK);
  const { url } = await site(await builtApp('pwa', 9));
  const result = await bootlens(['check', url], { ...NO_BROWSER, DEBUG: 'pw:protocol' });
  const [online, offline] = result.stderr.split(/: offline visit$/m).map((log) => log.includes('detachFromTarget'));
  expect({ online, offline }).toEqual({ online: true, offline: false });
  expect(result.run.verdict).toBe('pass');
});

test("it can't load an extension, and says which browser can", async ({ bootlens, work }) => {
  test.skip(!hasSdk, NO_SDK);
  const result = await bootlens(['check', await writeExtension(join(work, 'clipper'))], NO_BROWSER);
  expectRefusal(result, /can't load extensions\. An installed Chrome, Edge or Chromium/);
});
