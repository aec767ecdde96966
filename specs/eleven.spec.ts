import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { editBytes, editText, missing, noWorker, setHeaders, withFlippedByte } from '../fixtures/faults.js';
import { startKestrel, startProxy } from '../fixtures/kestrel.js';
import { canBuildEleven, elevenSdk } from '../fixtures/private-sdk.js';
import { upgrade } from 'bootlens';
import { expect, expectAgreement, expectOnlyError, expectPass, test as base, warningsOf } from './harness.js';

const test = base.extend({
  winner: [undefined, { option: true }],
  kestrel: async ({ winner }, use) => {
    const { dotnet } = await elevenSdk();
    const server = await startKestrel(await builtApp('web', 11), { dotnet, settings: { Winner: winner } });
    await use(server);
    await server.stop();
  },
});
base.skip(!hasSdk, NO_SDK);
base.skip(!canBuildEleven(), 'outside Linux, the .NET 11 SDK must be installed');

const standalone = [noWorker, missing(/service-worker/)];

for (const [app, faults, kind] of [
  ['pwa', standalone, 'blazor-wasm'],
  ['plain', [], 'dotnet-wasm'],
])
  test(`a healthy ${kind} app of .NET 11 passes, and is recorded as the server saw it`, async ({ site, check }) => {
    const server = await site(await builtApp(app, 11), faults);
    const result = await check(server.url);
    expectPass(result);
    expect(result.deployment.app).toMatchObject({ kind, release: '11' });
    expect(result.deployment.rules).toContainEqual({ rule: 'cache/warm-download', status: 'passed' });
    expectAgreement(server.log, result.deployment.visits);
  });

test('a PWA of .NET 11 boots offline', async ({ site, check }) => {
  const result = await check((await site(await builtApp('pwa', 11))).url);
  expectPass(result);
  expect(result.deployment.visits.map(({ kind, boot }) => `${kind} ${boot.outcome}`)).toContain('offline ready');
});

test('a build that does not start is still called .NET 11', async ({ site, check }) => {
  const damaged = editBytes(/\/App\.\w+\.wasm$/, withFlippedByte);
  const result = await check((await site(await builtApp('pwa', 11), [...standalone, damaged])).url);
  expectOnlyError(result, 'integrity/mismatch other-build', [/\/App\./]);
  expect(result.deployment.app.release).toBe('11');
});

test('a config that the loader refuses ends the wait, in its words', async ({ site, check }) => {
  const start = editText(/^main\.js$/, (script) =>
    script.replace(
      /\bdotnet(?=\s*\.(?!js))/,
      "dotnet.withModuleConfig({ onConfigLoaded() { throw new Error('no licence'); } })",
    ),
  );
  const { deployment } = await check((await site(await builtApp('plain', 11), [start])).url);
  expect(deployment.visits[0].boot).toMatchObject({
    outcome: 'failed',
    reason: expect.stringContaining('Failed to initialize config'),
  });
});

test('the out-of-process renderer counts as a render', async ({ site, check }) => {
  const options = `{ configureRuntime: (dotnet) => dotnet.withEnvironmentVariable('__BLAZOR_WEBASSEMBLY_OUT_OF_PROCESS_RENDERER', 'true') }`;
  const optIn = editText(/^index\.html$/, (html) =>
    html.replace(
      /(<script src="_framework\/blazor[^>]*)><\/script>/,
      `$1 autostart="false"></script><script>Blazor.start(${options});</script>`,
    ),
  );
  let variables;
  const journey = async (page) => {
    await page.locator('#assembly').waitFor();
    variables = await page.evaluate('getDotnetRuntime(0).getConfig().environmentVariables');
  };
  expectPass(await check((await site(await builtApp('pwa', 11), [...standalone, optIn])).url, { journey }));
  expect(variables).toHaveProperty('__BLAZOR_WEBASSEMBLY_OUT_OF_PROCESS_RENDERER');
});

test('a Web App of .NET 11 passes in WebAssembly mode', async ({ kestrel, check }) => {
  const result = await check(kestrel.url);
  expectPass(result);
  expect([result.deployment.app.release, warningsOf(result)]).toEqual(['11', []]);
});

test.describe(() => {
  test.use({ winner: 'Server' });

  test('in Auto mode the third visit is the warm one, so that the caching of the runtime is judged', async ({
    kestrel,
    check,
  }) => {
    const result = await check(`${kestrel.url}mode/auto`);
    expectPass(result);
    const runtimeIn = ({ requests }) => requests.find(({ url }) => /dotnet\.native.*\.wasm$/.test(url))?.source;
    expect(
      result.deployment.visits.slice(0, 3).map((visit) => [visit.kind, visit.boot.mode, runtimeIn(visit)]),
    ).toEqual([
      ['cold', 'server', undefined],
      ['second', 'webassembly', 'network'],
      ['warm', 'webassembly', 'http-cache'],
    ]);

    const proxy = await startProxy(kestrel.url, [
      setHeaders(/dotnet\.native.*\.wasm$/, { 'cache-control': 'no-store' }),
    ]);
    const careless = await check(`${proxy.url}mode/auto`).finally(proxy.close);
    expectOnlyError(careless, 'cache/warm-download no-store', [/dotnet\.native/]);
  });
});

test('a visitor of .NET 10 returns to 11', async ({ site }) => {
  const [old, next] = [await site(await builtApp('pwa', 10)), await site(await builtApp('pwa', 11))];
  const run = await upgrade(old.url, next.url);
  expect(run.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(run.deployments.map(({ app }) => app.release)).toEqual(['10', '11']);
  expect(run.deployments[1].visits.map(({ document }) => document.runtimeVersion.split('.')[0])).toEqual([
    '11',
    '10',
    '11',
  ]);
});
