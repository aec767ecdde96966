// What a service worker does with the app's files and requests, and what bootlens makes of that.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { rejudge } from 'bootlens';
import { builtApp } from '../fixtures/built-apps.js';
import { editText, extraFile, inHead, on, toCrlf } from '../fixtures/faults.js';
import { titlesOf as allTitlesOf } from '../fixtures/recorded-runs.js';
import { dropSiblings, editOnDisk } from './cures/tools.js';
import { expect, expectOnlyError, expectPass } from './harness.js';
import { ORDERS, test } from './team-harness.js';

const titlesOf = ({ run }) => allTitlesOf(run).filter((title) => / (api|boot|pwa|integrity)\//.test(title));
const findingOf = ({ run }, id) => run.findings.find(({ rule }) => rule === id);

const inWorker = (replacement) =>
  editText(/^service-worker\.js$/, (script) => script.replace('integrity: hash, ', replacement));
const EDITS = [
  editText(/^index\.html$/, (html) => html.replace('href="/"', 'href="/shop/"')),
  editText(/blazor\.boot\.json$/, toCrlf),
];
const ONLY_WARNINGS = ['warning integrity/mismatch base-href', 'warning integrity/mismatch line-endings'];

for (const [what, replacement] of [
  ['passes no hashes', ''],
  ['only seems to pass them', "integrity: hash && '', "],
])
  test(`files were edited after publishing, and the worker ${what}`, async ({ site, check }) => {
    const result = await check((await site(await builtApp('pwa', 9), [...EDITS, inWorker(replacement)], '/shop/')).url);
    expect(titlesOf(result).sort()).toEqual(ONLY_WARNINGS);
    expectPass(result);
    expect(result.deployment.visits.at(-1)).toMatchObject({ kind: 'offline', boot: { outcome: 'ready' } });
    expect(titlesOf({ run: rejudge(result.run) }).sort()).toEqual(ONLY_WARNINGS);
  });

test('without a browser, the worker’s script tells whether its hashes are enforced', async ({ copy, bootlens }) => {
  const root = await copy(await builtApp('pwa', 9));
  const change = (name, edit) => (editOnDisk(root, name, edit), dropSiblings(root, name));
  change('_framework/blazor.boot.json', toCrlf);
  expectOnlyError(await bootlens(['check', dirname(root), '--no-browser']), 'integrity/mismatch line-endings');
  change('service-worker.js', (script) => script.replace('integrity: hash, ', ''));
  const result = await bootlens(['check', dirname(root), '--no-browser']);
  expect(titlesOf(result)).toEqual(['warning integrity/mismatch line-endings']);
  expectPass(result);

  editOnDisk(root, 'index.html', (html) => html.replace('href="/"', 'href="/shop/"'));
  const moved = await bootlens(['check', dirname(root), '--no-browser']);
  expect(titlesOf(moved)).toContain('warning integrity/mismatch stale-compressed');
  expectPass(moved);
});

/** Makes a PWA of the team's app. `otherwise` is the worker's answer to a request that is not for a file. */
async function asPwa(otherwise, firstLine = '') {
  const files = readdirSync(join(await builtApp('team'), 'wwwroot'), { recursive: true })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => /\.(wasm|html|js|json|css|dat)$/.test(path));
  const worker = `
    oninstall = (event) => event.waitUntil(caches.open('offline-cache-1').then((cache) => cache.addAll(${JSON.stringify(files)})));
    async function answer(event) {
      ${firstLine}
      const { request } = event;
      const isPage = request.mode === 'navigate' && request.url.startsWith(registration.scope);
      return (await caches.match(isPage ? 'index.html' : request)) ?? ${otherwise};
    }
    onfetch = (event) => event.respondWith(answer(event));`;
  return [extraFile(/^worker\.js$/, worker), inHead("<script>navigator.serviceWorker.register('worker.js')</script>")];
}

const MADE_UP = "new Response('', { status: 500 })";
const OR_A_500 = `fetch(request).catch(() => ${MADE_UP})`;

test('a 500 that the worker makes up for a blocked API is not the API’s', async ({ deployed, check }) => {
  const settings = { Api: { Url: 'https://api.orders.test/' } };
  const result = await check((await deployed({ settings, siteFaults: await asPwa(OR_A_500) })).url);
  expect(titlesOf(result)).toEqual(['warning api/failed no-back-end', 'then boot/page-error dotnet']);
  expectPass(result);
  expect(findingOf(result, 'api/failed').evidence.map(({ seen }) => seen)).toContainEqual(
    expect.stringContaining('orders was blocked by --loopback-only; the service worker made up HTTP 500 for the app'),
  );
});

test('a CORS refusal behind the worker’s 500 is one finding, which names CORS', async ({ deployed, check }) => {
  const faults = [on(ORDERS, (reply) => void delete reply.headers['access-control-allow-origin'])];
  const result = await check((await deployed({ faults, siteFaults: await asPwa(OR_A_500) })).url);
  expect(titlesOf(result).filter((title) => !title.startsWith('then '))).toEqual(['error api/failed cors']);
});

test('a worker that never asks the API is named, and the printed fix lets the request through', async ({
  deployed,
  check,
}) => {
  const refusing = `(request.url.endsWith('/orders') ? ${MADE_UP} : fetch(request))`;
  const broken = await deployed({ siteFaults: await asPwa(refusing) });
  const { message, fix } = expectOnlyError(await check(broken.url), 'api/failed worker');
  expect(message).toContain('got HTTP 500 from the service worker, which sent no such request');
  expect(broken.api.log.filter((line) => line.startsWith('GET /orders'))).toHaveLength(1);

  const [line] = /return fetch\(\S+\)/.exec(fix);
  const siteFaults = await asPwa(refusing, `if (event.request.url.endsWith('/orders')) ${line};`);
  expectPass(await check((await deployed({ siteFaults })).url));
});

for (const [when, title, path, otherwise, section] of [
  ['after it has rendered', 'warning pwa/offline needs-api', 'orders', 'fetch(request)', 'Orders'],
  ['with the worker’s 500', 'warning pwa/offline needs-api', 'orders', OR_A_500, 'Orders'],
  ['before it renders', 'error pwa/offline offline-call', 'features', 'fetch(request)', 'Startup'],
])
  test(`offline, an API call fails ${when}; catching that is the cure`, async ({ deployed, check }) => {
    const siteFaults = await asPwa(otherwise);
    const serving = (OnFailure) =>
      deployed({ siteFaults, settings: { Orders: { OnFailure: 'catch' }, [section]: { OnFailure } } });
    const server = await serving('throw');
    const result = await check(server.url);
    expect(titlesOf(result)).toEqual([title]);
    expect(findingOf(result, 'pwa/offline')).toMatchObject({
      message: expect.stringContaining(`GET ${server.api.url}${path}`),
      fix: expect.stringMatching(/^Catch the failure/),
    });
    const mended = await check((await serving('catch')).url);
    expect(titlesOf(mended)).toEqual([]);
    expect(mended.deployment.rules).toContainEqual({ rule: 'pwa/offline', status: 'passed' });
  });
