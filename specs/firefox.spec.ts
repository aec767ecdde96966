import { builtApp } from '../fixtures/built-apps.js';
import {
  basicAuth,
  beforeImportMap,
  editBytes,
  inHead,
  missing,
  redirect,
  replyWith,
  setHeaders,
  withFlippedByte,
} from '../fixtures/faults.js';
import { findProgram } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { expect, expectAgreement, expectOnlyError, expectPass, expectRefusal, warningsOf } from './harness.js';
import { ORDERS, test } from './team-harness.js';

const firefox = { browser: 'firefox' };
const PAGE = /^index\.html$/;
const errorsOf = ({ run }) =>
  run.findings.filter(({ severity }) => severity === 'error').map(({ rule, cause }) => `${rule} ${cause}`);
const statusOf = ({ deployment }, id) => deployment.rules.find(({ rule }) => rule === id).status;

test('without a Firefox, or for a command that it cannot run, the exit code is 2', async ({ bootlens }) => {
  const app = await realApp('3.2');
  const nowhere = { PATH: '', PROGRAMFILES: '', 'PROGRAMFILES(X86)': '', LOCALAPPDATA: '' };
  if (process.platform !== 'darwin')
    expectRefusal(
      await bootlens(['check', app, '--browser', 'firefox'], nowhere),
      /No Firefox found\. Install it with/,
    );
  for (const [args, what] of [
    [['measure', app], '"measure"'],
    [['upgrade', app, app], '"upgrade"'],
    [['compare', `a=${app}`, `b=${app}`], '"compare"'],
    [['check', app, '--lighthouse'], '--lighthouse'],
  ])
    expectRefusal(await bootlens([...args, '--browser', 'firefox']), new RegExp(`${what} does not work with Firefox`));
});

test.describe('in Firefox', () => {
  test.skip(!(findProgram('firefox') ?? findProgram('firefox-esr')), 'Firefox is not on PATH');

  for (const release of [8, 9, 10])
    test(`the requests of .NET ${release} are those in the server's log`, async ({ site, check }) => {
      const server = await site(await builtApp('plain', release));
      const result = await check(server.url, firefox);
      expectPass(result);
      const { visits } = result.deployment;
      expect(result.run.environment.browser).toMatch(/^Firefox\//);
      expect(visits[1].requests.filter(({ wireStatus }) => wireStatus === 304)).not.toEqual([]);
      expectAgreement(server.log, visits);
      expect(statusOf(result, 'cache/warm-revalidation')).toBe('passed');
    });

  const policy = (value) => setHeaders(PAGE, { 'content-security-policy': value });
  for (const [title, fault, base, tag = []] of [
    ['integrity/mismatch other-build', editBytes(/\/Orders\.\w+\.wasm$/, withFlippedByte)],
    ['delivery/mime module', setHeaders(/dotnet\.runtime/, { 'content-type': 'text/plain' })],
    ['boot/csp wasm-eval', policy("script-src 'self' 'unsafe-inline'")],
    ['boot/base-path wrong-base', () => undefined, '/orders/'],
    ['boot/csp import-map', policy("script-src 'self' 'wasm-unsafe-eval'"), '/', '@exhaustive'],
    ['integrity/unavailable not-found', missing(/\/Orders\.\w+\.wasm$/), '/', '@exhaustive'],
    ['cache/warm-download no-store', setHeaders(/\.wasm$/, { 'cache-control': 'no-store' }), '/', '@exhaustive'],
  ])
    test(`${title} is the cause, as in Chromium`, { tag }, async ({ site, check }) => {
      const { url } = await site(
        await builtApp('team'),
        [fault, replyWith(/^appsettings/, 200, '{"Api":{"Url":"api/"}}', 'application/json')],
        base,
      );
      const [inFirefox, inChromium] = [await check(url, firefox), await check(url)];
      expect(errorsOf(inFirefox), inFirefox.stdout).toEqual(errorsOf(inChromium));
      expect(errorsOf(inFirefox)).toContain(title);
    });

  test('an app with an API and a sign-in passes, and its failed call is found', async ({ deployed, check }) => {
    const healthy = await check((await deployed()).url, firefox);
    expectPass(healthy);
    expect(warningsOf(healthy).sort()).toEqual([
      'cache/not-immutable revalidated',
      'delivery/compression uncompressed',
    ]);
    expect(statusOf(healthy, 'api/failed')).toBe('passed');
    const { url } = await deployed({ faults: [setHeaders(ORDERS, { 'access-control-allow-origin': undefined })] });
    expect(expectOnlyError(await check(url, firefox), 'api/failed cors').message).toContain(
      'no Access-Control-Allow-Origin',
    );
  });

  test('what a service worker does is not checked, and a route is opened past it', async ({ site, check }) => {
    const server = await site(await builtApp('pwa'));
    const result = await check(server.url, { ...firefox, routes: ['reports/2026'] });
    expectPass(result);
    expect(result.deployment.app.pwa).toBe(true);
    for (const id of ['pwa/offline', 'pwa/install-failed', 'cache/warm-download'])
      expect(statusOf(result, id)).toBe('not-checked');
    expect(server.log.filter(({ fromBrowser }) => fromBrowser).map(({ url }) => url)).toContain('/reports/2026');
  });

  test('credentials go to the target alone, also across a redirect, and other hosts are blocked', async ({
    site,
    check,
  }) => {
    const app = await builtApp('plain');
    const other = await site(app);
    const server = await site(app, [
      inHead(
        '<img src="moved.png"><img src="http://blocked.test/logo.png"><script>document.title = localStorage.user</script>',
      ),
      redirect(/^moved\.png$/, () => `${other.url}logo.png`),
      basicAuth('a:b'),
    ]);
    const storageState = {
      cookies: [{ name: 'session', value: 'open-sesame', domain: '127.0.0.1' }],
      origins: [{ origin: server.origin, localStorage: [{ name: 'user', value: 'tester' }] }],
    };
    const result = await check(server.url, {
      ...firefox,
      basicAuth: 'a:b',
      headers: { 'x-key': 'secret-key' },
      storageState,
    });
    expectPass(result);
    const [cold] = result.deployment.visits;
    expect(cold.document.title).toBe('tester');
    expect(server.log[0].headers).toMatchObject({ 'x-key': 'secret-key', cookie: 'session=open-sesame' });
    expect(other.log.map(({ headers }) => [headers['x-key'], headers.authorization])).toContainEqual([
      undefined,
      undefined,
    ]);
    expect(other.log.filter(({ headers }) => headers['x-key'] ?? headers.authorization)).toEqual([]);
    expect(cold.requests.find(({ url }) => url.includes('blocked.test')).source).toBe('failed');
  });

  for (const [cause, markup, tag = []] of [
    ['module-first', '<script type="module">0</script>'],
    [
      'module-first',
      '<link rel="modulepreload" href="_content/Microsoft.AspNetCore.Components.WebAssembly.Authentication/AuthenticationService.js">',
      '@exhaustive',
    ],
    ['second-map', '<script type="importmap">{"imports":{"styles":"./app.css"}}</script>', '@exhaustive'],
  ])
    test(
      `${markup.slice(0, 25)} before the import map warns in Chromium, and fails here`,
      { tag },
      async ({ deployed, check }) => {
        const { url } = await deployed({ siteFaults: [beforeImportMap(markup)] });
        const inChromium = await check(url);
        expectPass(inChromium);
        expect(warningsOf(inChromium)).toContain(`compat/import-map ${cause}`);
        expectOnlyError(await check(url, firefox), `compat/import-map ${cause}`);
        if (cause === 'second-map') return;

        const moved = inHead(markup);
        const mended = await check((await deployed({ siteFaults: [moved] })).url, firefox);
        expectPass(mended);
        expect(statusOf(mended, 'compat/import-map')).toBe('passed');
      },
    );
});
