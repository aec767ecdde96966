// Where a visit ends decides the verdict, and what bootlens did is not the site's fault.
import { measure } from 'bootlens';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { editText, extraFile, inHead, page, startedWith } from '../fixtures/faults.js';
import { findProgram } from '../fixtures/process.js';
import { hostPage } from '../fixtures/real-apps.js';
import { dropSiblings, editOnDisk, mistake, test } from './cures/tools.js';
import { expect, expectOnlyError, expectPass, warningsOf } from './harness.js';

const QUIET = { rules: { 'delivery/compression': 'off', 'cache/not-immutable': 'off' } };
const endingsOf = ({ deployment }) => deployment.visits.map(({ ending }) => `${ending.kind} ${ending.standing}`);

/** The app leaves for `url` at its first render. */
const leavingFor = (url) =>
  startedWith(
    '',
    `onload = () => new MutationObserver(() => (location.href = '${url}')).observe(document.body, { childList: true, subtree: true })`,
  );
const answering =
  (path, reply) =>
  (own, { request }) =>
    void (request.url.startsWith(path) && Object.assign(own, reply));

test.describe('a Web App', () => {
  test.skip(!hasSdk, NO_SDK);

  test('a route that redirects to a sign-in is not reached, and a static route is', async ({ tools, check }) => {
    const url = await tools.kestrel(await builtApp('web'));
    const result = await check(`${url}mode/server`, { routes: ['/invoices', '/mode/static'] });
    const { message, fix } = expectOnlyError(result, 'boot/ending sign-in', [/\/invoices$/]);
    expect(message).toContain('the visit of /invoices ended on the sign-in page');
    expect(fix).toContain('--storage-state');
    expect(endingsOf(result)).toEqual(['app good', 'app good', 'sign-in bad', 'static-page good']);
  });

  test(
    'a leading slash in NavigateTo() leaves the base, until the fix is followed',
    { tag: '@core' },
    async ({ tools, check }) => {
      const leaving = async (LeaveTo) =>
        `${await tools.kestrel(await builtApp('web'), { PathBase: '/app', LeaveTo })}app/leave`;
      const broken = await leaving('/mode/server');
      const { message, fix } = expectOnlyError(await check(broken), 'boot/ending leaves-base');
      expect(message).toContain('ended on /mode/server, which gave HTTP 404');
      expect((await measure(broken, { runs: 1 })).verdict).toBe('fail');

      const mended = await check(await leaving(/^Write "(.+?)"/.exec(fix)[1]));
      expectPass(mended);
      expect(mended.deployment.visits[0].finalUrl).toMatch(/\/app\/mode\/server$/);
    },
  );

  test('an enhanced navigation to a page that the server lacks is an error page', async ({ tools, check }) => {
    const url = await tools.kestrel(await builtApp('web'), { LeaveTo: 'gone' });
    expect(expectOnlyError(await check(`${url}leave`), 'boot/ending error-page').message).toContain(
      '/gone, which gave HTTP 404',
    );
  });
});

for (const browser of [undefined, 'firefox'])
  test(`an app that sends the visitor to an empty 404 fails, in ${browser ?? 'Chromium'}`, async ({ site, check }) => {
    test.skip(!!browser && !findProgram('firefox-esr') && !findProgram('firefox'), 'Firefox is not installed');
    const server = await site('10', [leavingFor('gone'), answering('/gone', { status: 404, body: '' })]);
    const result = await check(server.url, { browser });
    expectOnlyError(result, 'boot/ending error-page', [/\/gone$/]);
    expect(result.stdout).toContain('ready, then error page');
  });

test("what a provider's page loads and logs is not held against the app", async ({ site, check }) => {
  const body =
    '<title>Welcome</title><script src="lost.js"></script><script>throw new Error("theirs")</script><input name="user">';
  const provider = await site('3.2', [answering('/start', { body })]);
  const result = await check((await site('10', [leavingFor(`${provider.url}start?redirect_uri=x`)])).url, QUIET);
  expectPass(result);
  expect(warningsOf(result)).toEqual([]);
  expect(endingsOf(result)).toEqual(['sign-in good', 'sign-in good']);
  expect(provider.log.map(({ url }) => url)).toContain('/lost.js');
});

test('a provider that --loopback-only blocks is named as ours', async ({ site, check }) => {
  const result = await check((await site('10', [leavingFor('https://id.example/authorize')])).url, QUIET);
  expectPass(result);
  expect(warningsOf(result)).toEqual(['boot/ending out-of-reach']);
  expect(result.run.findings[0].message).toContain('--loopback-only');
});

test('toHaveBooted() fails for a visit that ends on an error page', async ({ site, visitor }) => {
  const server = await site('10', [leavingFor('gone'), answering('/gone', { status: 404, body: 'No such page' })]);
  await expect(expect(await visitor.visit(server.url)).toHaveBooted()).rejects.toThrow(
    /ended on \/gone, which gave HTTP 404/,
  );
});

test('a page that sets another base on loopback passes as a folder, and is not blamed at a loopback URL', async ({
  site,
  copy,
  check,
}) => {
  const head = `<script>document.write('<base href="' + (['localhost', '127.0.0.1'].includes(location.hostname) ? '/' : '/Repo/') + '">')</script>`;
  const root = await copy('9');
  editOnDisk(root, 'index.html', () => hostPage({ head }));
  dropSiblings(root, 'index.html');
  const result = await check(root, { base: '/Repo/' });
  expectPass(result);
  expect(result.stdout).toContain('visited under the made-up name');

  const atUrl = await check((await site('9', [page({ head })], '/Repo/')).url);
  expect(expectOnlyError(atUrl, 'boot/base-path loopback-name').message).toContain('a script gives it <base href="/">');
});

test("the browser's own request for /favicon.ico is nobody's fault", async ({ site, check }) => {
  const faults = [
    page({ head: '<base href="/app/">' }),
    editText(/^index\.html$/, (html) => html.replace(/<link rel="icon".*/, '')),
    extraFile(/^favicon\.ico$/, 'icon', 'image/x-icon'),
  ];
  const server = await site('10', faults, '/app/');
  const result = await check(server.url, QUIET);
  expect(server.log.map(({ url }) => url)).toContain('/favicon.ico');
  expect(result.run.findings).toEqual([]);
});

test('a library that --loopback-only blocks gives one warning, with the crash under it', async ({ site, check }) => {
  test.skip(!hasSdk, NO_SDK);
  const server = await site(await builtApp('startup'), [
    mistake('library-script'),
    inHead('<script src="https://cdn.example/npm/graphs.min.js"></script>'),
  ]);
  const result = await check(server.url, QUIET);
  expectPass(result);
  expect(warningsOf(result)).toEqual(['check/blocked loopback-only']);
  expect(result.stdout).toMatch(/Because of this, boot\/page-error: .*Could not find 'sparkline/);
});
