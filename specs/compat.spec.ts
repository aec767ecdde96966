import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { hasOldChromiums, oldChromium } from '../fixtures/old-chromiums.js';
import { canBuildEleven } from '../fixtures/private-sdk.js';
import { realApp } from '../fixtures/real-apps.js';
import { expect, expectOnlyError, expectPass, expectRefusal, test } from './harness.js';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

for (const [release, oldest] of [
  ['5', { chrome: '63', firefox: '67', safari: '11.1' }],
  ['8', { chrome: '95', firefox: '100', safari: '16.4' }],
])
  test(`the oldest browsers of .NET ${release} are read from its files`, async ({ check }) =>
    expect((await check(await realApp(release), { browser: false })).deployment.oldestBrowsers).toEqual(oldest));

test('"browsers" turns a gap into an error, and a bad query is refused', async ({ bootlens, work }) => {
  async function checkFor(browsers) {
    writeFileSync(join(work, 'bootlens.config.json'), JSON.stringify({ browsers }));
    return bootlens(['check', await realApp('8'), '--no-browser']);
  }
  expectRefusal(await checkFor('iPhone 12'), /browsers.* is no browserslist query/);
  const finding = expectOnlyError(await checkFor('iOS >= 16, last 2 Chrome versions'), 'compat/browsers simd');
  expect(finding.message).toContain('Safari on iOS 16.0 lacks simd');
  expectPass(await checkFor(['iOS >= 16.4', 'Chrome >= 95']));
});

test.describe(() => {
  test.skip(!hasSdk, NO_SDK);

  test('.NET 11 fails in the Chromium before the one that it is said to need, and 10 does not', async ({ check }) => {
    test.skip(!hasOldChromiums || !canBuildEleven(), 'the old Chromiums are for Linux on x64');
    const [older, named] = [await oldChromium(133), await oldChromium(137)];
    const booted = await check(await builtApp('plain', 11), { browser: named });
    expectPass(booted);
    expect([booted.run.environment.browser, booted.deployment.oldestBrowsers.chrome]).toEqual([
      expect.stringContaining('/137.'),
      '137',
    ]);

    const failed = await check(await builtApp('plain', 11), { browser: older });
    expect(failed.deployment.visits[0].boot.outcome).toBe('failed');
    expect(expectOnlyError(failed, 'compat/browsers exnref').fix).toContain('net10.0');
    expectPass(await check(await builtApp('plain', 10), { browser: older }));
  });

  test(
    'the printed properties take SIMD and exception handling out of the runtime',
    { tag: '@exhaustive' },
    async ({ check }) => {
      // The workload is installed into a copy of the SDK, and the runtime is compiled again.
      test.setTimeout(900_000);
      const { deployment } = await check(await builtApp('team-old-browsers'));
      const features = deployment.files.flatMap(({ answers }) => answers[0]?.body?.features ?? []);
      expect(deployment.visits[0].boot.outcome).toBe('ready');
      expect(features).toContain('webassembly');
      expect(features.filter((feature) => ['simd', 'exceptions'].includes(feature))).toEqual([]);
    },
  );
});
