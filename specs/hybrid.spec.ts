// Blazor Hybrid, on the real WebViewManager and blazor.webview.js. Only the web view is imitated.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { projectRoot } from '../fixtures/cache.js';
import { findProgram } from '../fixtures/process.js';
import { startWebView } from '../fixtures/web-view.js';
import { statusOf } from './expectations.js';
import { expect, expectOnlyError, expectPass, expectRefusal, test as base, warningsOf } from './harness.js';

const test = base.extend({
  webView: async ({}, use) => {
    const started = [];
    await use(async (options) => {
      started.push(await startWebView(options));
      return started.at(-1);
    });
    await Promise.all(started.map((each) => each.close()));
  },
});
test.skip(!hasSdk, NO_SDK);
test.skip(!findProgram('chromium'), 'the imitated web view needs chromium on PATH');

const TRACES = `[typeof __bootlensReport, String(fetch), 'value' in Object.getOwnPropertyDescriptor(window, 'Blazor')]`;
const RENDERED = `new Promise((done) => setInterval(() => document.querySelector('h1') && done(true), 20))`;

test('a healthy app passes, and is left running with its storage and without the probe @core', async ({
  webView,
  bootlens,
}) => {
  const app = await webView();
  await app.evaluate(`localStorage.draft = 'milk'; document.cookie = 'user=1'`);
  const traces = await app.evaluate(TRACES);
  // The page that is opened in front slows the app's timers, as in a window that is covered.
  await app.openPage('about:blank');
  const result = await bootlens(['check', '--attach', app.address]);
  expectPass(result);
  expect(result.run.findings).toEqual([]);
  expect(result.stdout).toMatch(/Blazor Hybrid[^]*reload +ready/);
  expect(result.deployment.visits[0].boot.settledMs).toBeGreaterThan(0);
  for (const id of ['assets/initializer', 'assets/interop', 'assets/missing', 'hybrid/start', 'boot/page-error'])
    expect(statusOf(result, id), id).toBe('passed');
  for (const id of ['cache/warm-download', 'cache/stale-risk', 'delivery/compression', 'check/manifest'])
    expect(statusOf(result, id), id).toBe('not-applicable');
  expect(statusOf(result, 'api/failed')).toBe('not-checked');

  const style = readFileSync(join(await builtApp('hybrid'), 'wwwroot/_content/Editor/editor.css'));
  const swept = result.deployment.files.find(({ name }) => name === '_content/Editor/editor.css');
  expect(swept.answers[0].body.hashes).toEqual([`sha256-${createHash('sha256').update(style).digest('base64')}`]);
  expect(await app.evaluate(RENDERED)).toBe(true);
  expect(await app.evaluate(TRACES)).toEqual(traces);
  expect(await app.evaluate('[{ ...localStorage }, document.cookie]')).toEqual([{ draft: 'milk' }, 'user=1']);
});

test('--no-reload keeps the document, and passes nothing that it could not see', async ({ webView, bootlens }) => {
  const app = await webView();
  const document = '[performance.timeOrigin, Object.keys(window).length]';
  await app.evaluate(RENDERED);
  const before = await app.evaluate(document);
  const result = await bootlens(['check', '--attach', app.address.split(':')[1], '--no-reload']);
  expectPass(result);
  expect(result.run.findings).toEqual([]);
  expect(result.deployment.visits.map(({ boot }) => boot.readyMs)).toEqual([null]);
  expect(result.stdout).toMatch(/Not checked, since a look without a reload .*assets\/interop/);
  expect(await app.evaluate(document)).toEqual(before);
});

test('a journey runs in the app, and its .NET exception is reported', async ({ webView, check }) => {
  const app = await webView();
  const click = (name) => (page) => page.getByRole('button', { name }).click();
  expectPass(await check([], { attach: app.address, journey: click('Add') }));
  await app.evaluate(RENDERED);
  expect(await app.evaluate(`document.querySelector('#count').textContent`)).toBe('1');
  const finding = expectOnlyError(
    await check([], { attach: app.address, journey: click('Export') }),
    'boot/page-error dotnet',
  );
  expect(finding.message).toContain('The export folder is gone');
  expect(finding.facts.frame).toBe('Notes.Main.Export');
});

test('of several Blazor pages none is guessed, and --page picks one', async ({ webView, bootlens }) => {
  const app = await webView();
  await app.openPage(
    'data:text/html,<title>Second</title><script src="http://127.0.0.1:1/blazor.webview.js"></script>',
  );
  const listed = await bootlens(['check', '--attach', app.address]);
  expectRefusal(listed, /has several Blazor pages.*--page/);
  expect(listed.stderr).toMatch(/0\.0\.0\.1\/ +"Notes"/);
  expectPass(await bootlens(['check', '--attach', app.address, '--page', 'Notes']));
});

test('measure times reloads, and refuses to throttle', async ({ webView, bootlens }) => {
  const { address } = await webView();
  const result = await bootlens(['measure', '--attach', address, '--runs', '3']);
  expectPass(result);
  expect(result.deployment.timings).toMatchObject([{ failed: 0, samples: Array(3).fill(expect.any(Number)) }]);
  expectRefusal(await bootlens(['measure', '--attach', address, '--profile', '3g']), /no network to throttle/);
});

test('--app starts the program, checks it, and ends it', async ({ work, bootlens }) => {
  const program = join(work, 'Notes App');
  const script = `#!/bin/sh\ncd '${projectRoot}' && TSX_DISABLE_CACHE=1 exec '${process.execPath}' --import tsx fixtures/web-view-app.ts\n`;
  writeFileSync(program, script, { mode: 0o755 });
  const healthy = await bootlens(['check', '--app', program]);
  expectPass(healthy);
  expect(warningsOf(healthy)).toEqual([]);
  expectOnlyError(await bootlens(['check', '--app', program, '--env', 'MISTAKE=throws']), 'boot/failed first-render');
  writeFileSync(program, '#!/bin/sh\necho No runtime was found; exit 3\n');
  const ended = await bootlens(['check', '--app', program]);
  expectRefusal(ended, /ended with 3 before it showed a Blazor page/);
  expect(ended.stderr).toContain('No runtime was found');
});

test('what is no web view is refused, with what to do', async ({ site, work, bootlens }) => {
  const server = await site('10');
  const { host } = new URL(server.url);
  expectRefusal(await bootlens(['check', '--attach', host]), /is no debugging address/);
  await server.close();
  const silent = await bootlens(['check', '--attach', host]);
  expectRefusal(silent, /No web view answers at/);
  expect(silent.stderr).toMatch(/Windows: set WEBVIEW2_ADDITIONAL_BROWSER_ARGUMENTS[^]*adb forward/);
  expect(silent.stderr).toMatch(/as administrator[^]*HKLM.Software.Policies[^]*CoreWebView2EnvironmentOptions/);
  expectRefusal(await bootlens(['check', server.url, '--attach', host]), /only one of/);
  expectRefusal(await bootlens(['check', server.url, '--no-reload']), /need --attach or --app/);
  writeFileSync(join(work, 'bootlens.config.json'), JSON.stringify({ targets: { desktop: { attach: host } } }));
  expectRefusal(await bootlens(['compare', 'desktop', 'desktop']), /Only "check" and "measure"/);
});
