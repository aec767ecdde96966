// What a visit waits for after the first render, and what it does not.
import { builtApp } from '../fixtures/built-apps.js';
import { delayed, editText, neverAnswered, on, page, replyWith, setHeaders } from '../fixtures/faults.js';
import { LOADER_TAG } from '../fixtures/real-apps.js';
import { withTeamSettings } from '../fixtures/team-api.js';
import { expect, expectOnlyError, expectPass, warningsOf } from './harness.js';
import { test, titlesOf } from './team-harness.js';

const inPage = (script) =>
  editText(/^index\.html$/, (html) => html.replace('</body>', `<script>${script}</script></body>`));

test(
  'a long poll is a note that names it, and --verbose tells of it as it happens',
  { tag: '@core' },
  async ({ deployed, bootlens }) => {
    const server = await deployed({ faults: [neverAnswered(/^changes/)], settings: { Orders: { Then: 'long-poll' } } });
    const result = await bootlens(['check', server.url, '--settle', '6s', '--verbose']);
    expectPass(result);
    expect(titlesOf(result)).toEqual(['info boot/unsettled open']);
    expect(result.stdout).toContain(`GET ${server.api.url}changes`);
    expect(result.stderr).toContain(`cold: waiting for GET ${server.api.url}changes`);
    expect(result.deployment.visits.map(({ boot }) => boot.settledMs)).toEqual([undefined, undefined]);
  },
);

test('a page script’s beacon, long poll and socket are not waited for', async ({ deployed, api, check }) => {
  const stats = await api([neverAnswered(/./)]);
  const script = `navigator.sendBeacon('${stats.url}beacon'); new EventSource('${stats.url}events'); new WebSocket('${stats.url.replace('http', 'ws')}');
    const real = fetch; window.fetch = (...args) => real(...args);
    onload = () => { const get = AuthenticationService.getUser; AuthenticationService.getUser = () => (fetch('${stats.url}track'), get()); }`;
  // A wait for any of them would end in a note.
  const result = await check((await deployed({ siteFaults: [inPage(script)] })).url);
  expect(titlesOf(result)).toEqual([]);
  const { requests, boot } = result.deployment.visits[0];
  expect(requests.find(({ url }) => url.endsWith('/track'))).toMatchObject({ endMs: null });
  expect(requests.filter(({ fromDotnet }) => fromDotnet).map(({ url }) => url.split('/').pop())).toEqual([
    'features',
    'orders',
  ]);
  expect(boot.settledMs).toBeGreaterThan(0);
});

test('a path that Program.cs calls twice is not polling, however slow the second answer', async ({
  deployed,
  check,
}) => {
  let calls = 0;
  const slowOnce = on(/^graphql/, (reply, asked) => (++calls === 5 ? delayed(/./, 6000)(reply, asked) : undefined));
  const server = await deployed({ faults: [slowOnce], settings: { Startup: { Calls: 'graphql '.repeat(5) } } });
  const result = await check(server.url);
  expectPass(result);
  expect(result.deployment.visits[0].boot.readyMs).toBeGreaterThan(6000);
});

test('a time-out says what the visit was waiting for', async ({ deployed, check }) => {
  const server = await deployed({ faults: [neverAnswered(/^features/)] });
  const finding = expectOnlyError(await check(server.url, { timeout: '12s' }), 'boot/failed timeout');
  expect(finding.message).toContain(`still waiting for GET ${server.api.url}features`);
});

test('a silent sign-in that fails, and a sign-in that leaves for a host out of reach, are no errors', async ({
  deployed,
  check,
}) => {
  const refused = await deployed({ faults: [replyWith(/openid-configuration/, 500)] });
  const result = await check(refused.url);
  expectPass(result);
  expect(refused.api.log).toContain('GET /orders 200');

  const elsewhere = on(
    /openid-configuration/,
    (reply) => void (reply.body = '{"issuer":"x","authorization_endpoint":"https://login.invalid/authorize"}'),
  );
  const noSilentSignIn = inPage('AuthenticationService.getUser = async () => null');
  const leaving = await deployed({ faults: [elsewhere], siteFaults: [noSilentSignIn] });
  const left = await check(leaving.url, { entryRoute: 'authentication/login' });
  expectPass(left);
  expect(left.deployment.visits[0].requests.map(({ url }) => url.split('?')[0])).toContain(
    'https://login.invalid/authorize',
  );
});

// The samples of the older releases fetch a library with HttpClient when a script asks them to.
for (const release of ['3.2', '5', '6', '7'])
  test(`.NET ${release}: a request of HttpClient is told from a script’s, and followed`, async ({ site, check }) => {
    const load = `DotNet.invokeMethodAsync('Piral.Blazor.Core', 'LoadComponentsFromLibrary', location.href + 'api/library').catch(() => 0)`;
    const start = `<script>Blazor.start().then(() => (fetch('api/script'), ${load}))</script>`;
    const server = await site(release, [
      page({ scripts: LOADER_TAG.replace('>', ' autostart="false">') + start }),
      (reply, asked) =>
        asked.request.url === '/api/library' ? ((reply.status = 503), delayed(/./, 2500)(reply, asked)) : undefined,
    ]);
    const result = await check(server.url);
    expect(result.deployment.visits[0].requests.filter(({ fromDotnet }) => fromDotnet)).toMatchObject([
      { url: `${server.url}api/library`, status: 503 },
    ]);
    expect(warningsOf(result)).toContain('api/failed status');
  });

test('another Emscripten library that aborts does not end the boot', async ({ site, check }) => {
  const abort = `<script>throw new WebAssembly.RuntimeError('Aborted(CompileError: WebAssembly.instantiate(): bad magic)')</script>`;
  const result = await check((await site('8', [page({ scripts: abort + LOADER_TAG })])).url);
  expectPass(result);
  expect(warningsOf(result)).toContain('boot/page-error script');
});

test('full trimming leaves no page, an ignored environment is a warning, and both fixes work', async ({
  site,
  api,
  check,
}) => {
  const faults = [withTeamSettings((await api()).url), setHeaders(/^_framework/, { 'blazor-environment': 'Staging' })];
  const trimmed = await check((await site(await builtApp('team-trimmed'), faults)).url, { routes: ['about'] });
  expect(titlesOf(trimmed)).toEqual(['error boot/not-found pages-missing', 'warning boot/environment header-ignored']);
  expect(trimmed.run.findings[0].fix).toContain('<TrimmerRootAssembly Include="Orders" />');
  expect(trimmed.stdout).toContain('<WasmApplicationEnvironmentName>Staging</WasmApplicationEnvironmentName>');

  const mended = await check((await site(await builtApp('team-trimmed', 10, 2), faults)).url, {
    routes: ['about', 'nowhere'],
  });
  expect(titlesOf(mended)).toEqual(['error boot/not-found no-route']);
  expect(mended.run.findings.find(({ rule }) => rule === 'boot/not-found').message).toContain(
    '/nowhere shows "We have no such page (404)."',
  );
  expect(mended.deployment.app.environment).toBe('Staging');
});
