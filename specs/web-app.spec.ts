import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { editText, missing } from '../fixtures/faults.js';
import { startKestrel, startProxy } from '../fixtures/kestrel.js';
import { expect, expectAgreement, expectOnlyError, expectPass, test as base, warningsOf } from './harness.js';

const test = base.extend({
  kestrel: async ({}, use) => {
    const server = await startKestrel(await builtApp('web'));
    await use(server);
    await server.stop();
  },
  behindProxy: async ({ kestrel }, use) => {
    const proxies = [];
    await use(async (...setup) => (proxies.push(await startProxy(kestrel.url, ...setup)), proxies.at(-1).url));
    for (const proxy of proxies) proxy.close();
  },
});

base.skip(!hasSdk, NO_SDK);

// The goodbye of a closing tab comes after the record ends, and bootlens masks the connection's token.
const comparable = (log) =>
  log
    .filter(({ url }) => !url.endsWith('/disconnect'))
    .map((entry) => ({ ...entry, url: entry.url.replace(/\?id=.*/, '?id=REDACTED') }));
const appsOwnWord = ({ messages }) => messages.find(({ text }) => text.startsWith('running on'))?.text;

for (const [path, mode, used] of [
  ['', 'webassembly', ['WebAssembly', 'WebAssembly']],
  ['mode/server', 'server', ['Server', 'Server']],
  ['mode/auto', 'auto', ['Server', 'WebAssembly']],
]) {
  test(`a Web App in ${mode} mode passes, and says what ran on each visit`, async ({ kestrel, check }) => {
    const result = await check(kestrel.url + path, { routes: path ? [] : ['mode/wasm'] });
    expect(result.run.findings, result.stdout).toEqual([]);
    const { app, visits, rules } = result.deployment;
    expect(app).toMatchObject({ kind: 'blazor-web', release: '10', renderModes: [mode] });
    expect(visits.slice(0, 2).map(({ boot }) => boot.mode)).toEqual(used.map((name) => name.toLowerCase()));
    expect(visits.slice(0, 2).map(appsOwnWord)).toEqual(used.map((name) => `running on ${name}`));
    expect(result.stdout).toContain(`ready (${used[0]})`);
    expect(rules.find(({ rule }) => rule === 'cache/warm-download').status).toBe(
      mode === 'server' ? 'not-applicable' : 'passed',
    );
    expectAgreement(comparable(await kestrel.stop()), visits);
  });
}

test('prerendered HTML with no circuit behind it has not booted', async ({ behindProxy, check }) => {
  const result = await check(`${await behindProxy([missing(/^_blazor/)], { webSockets: false })}mode/server`);
  expect(expectOnlyError(result, 'boot/circuit no-circuit').message).toContain('/_blazor/negotiate gave HTTP 404');
});

test('a proxy without WebSockets, and an initializer with only the classic callbacks, are warnings', async ({
  behindProxy,
  check,
}) => {
  const classic = editText(/^mode/, (html) => html.replace(/<script type="importmap">[^]*?<\/script>/, ''));
  const url = await behindProxy([classic, editText(/lib\.module\.js$/, () => 'export function afterStarted() {}')], {
    webSockets: false,
  });
  const result = await check(`${url}mode/server`);
  expectPass(result);
  expect(warningsOf(result)).toEqual(
    expect.arrayContaining(['boot/circuit long-polling', 'assets/initializer ignored']),
  );
});

test('stripped markers are told from a static page', async ({ behindProxy, check }) => {
  const url = await behindProxy([editText(/^mode/, (html) => html.replace(/<!--[^]*?-->/g, ''))]);
  expectOnlyError(await check(`${url}mode/server`), 'boot/circuit markers-stripped');
  expectOnlyError(await check(`${url}mode/static`), 'boot/failed static-page');
});
