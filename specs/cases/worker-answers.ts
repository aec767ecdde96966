// What a service worker does with the app's files and requests, and what bootlens makes of that.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { editText, extraFile, inHead, toCrlf } from '../../fixtures/faults.js';
import { outcomesOf, statusOf } from '../expectations.js';
import { ORDERS } from '../team-harness.js';
import { dropSiblings, editOnDisk, inPage, onApp, SWEEP_ONLY, withoutCors } from './edits.js';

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

export default [
  [
    ['passes no hashes', ''],
    ['only seems to pass them', "integrity: hash && '', "],
  ].map(([what, replacement]) => ({
    when: `files were edited after publishing, and the worker ${what}`,
    passes: true,
    warnings: ['integrity/mismatch base-href', 'integrity/mismatch line-endings'],
    holds: (result) => expect(outcomesOf(result).at(-1)).toBe('offline ready'),
    make: onApp(
      ['pwa', 9],
      [
        inPage('href="/"', 'href="/shop/"'),
        editText(/blazor\.boot\.json$/, toCrlf),
        editText(/^service-worker\.js$/, (script) => script.replace('integrity: hash, ', replacement)),
      ],
      '/shop/',
    ),
  })),
  [
    ['passes hashes', false],
    ['passes no hashes', true],
  ].map(([what, passes]) => ({
    when: `without a browser, a file was edited and the worker's script ${what}`,
    first: 'integrity/mismatch line-endings',
    passes,
    options: SWEEP_ONLY,
    async make({ copied }) {
      const root = await copied(['pwa', 9]);
      const change = (name, edit) => (editOnDisk(root, name, edit), dropSiblings(root, name));
      change('_framework/blazor.boot.json', toCrlf);
      if (passes) change('service-worker.js', (script) => script.replace('integrity: hash, ', ''));
      return root;
    },
  })),
  {
    when: 'the worker makes up a 500 for an API that bootlens has blocked',
    first: 'api/failed no-back-end',
    then: 'boot/page-error dotnet',
    passes: true,
    holds: (_, { evidence }) =>
      expect(evidence.map(({ seen }) => seen)).toContainEqual(
        expect.stringContaining(
          'orders was blocked by --loopback-only; the service worker made up HTTP 500 for the app',
        ),
      ),
    make: async ({ deployed }) =>
      deployed({ settings: { Api: { Url: 'https://api.orders.test/' } }, siteFaults: await asPwa(OR_A_500) }),
  },
  {
    when: 'the worker makes up a 500 for a CORS refusal',
    first: 'api/failed cors',
    holds: ({ run }) => expect(run.findings.filter(({ causedBy }) => !causedBy)).toHaveLength(1),
    make: async ({ deployed }) => deployed({ faults: [withoutCors(ORDERS)], siteFaults: await asPwa(OR_A_500) }),
  },
  {
    when: 'the worker never asks the API',
    first: 'api/failed worker',
    message: 'got HTTP 500 from the service worker, which sent no such request',
    async cure({ deployed }, fix) {
      const refusing = `(request.url.endsWith('/orders') ? ${MADE_UP} : fetch(request))`;
      const exempt = fix && `if (event.request.url.endsWith('/orders')) ${/return fetch\(\S+\)/.exec(fix.fix)[0]};`;
      return deployed({ siteFaults: await asPwa(refusing, exempt) });
    },
  },
  [
    ['after the app has rendered', 'needs-api', 'orders', 'fetch(request)', 'Orders'],
    ["with the worker's 500", 'needs-api', 'orders', OR_A_500, 'Orders'],
    ['before the app renders', 'offline-call', 'features', 'fetch(request)', 'Startup'],
  ].map(([how, cause, path, otherwise, section]) => ({
    when: `offline, an API call fails ${how}`,
    first: `pwa/offline ${cause}`,
    passes: cause === 'needs-api',
    message: new RegExp(`GET \\S+/${path}`),
    says: /^Catch the failure/,
    holdsAfter: (result) => expect(statusOf(result, 'pwa/offline')).toBe('passed'),
    cure: async ({ deployed }, fix) =>
      deployed({
        siteFaults: await asPwa(otherwise),
        settings: { Orders: { OnFailure: 'catch' }, [section]: { OnFailure: fix ? 'catch' : 'throw' } },
      }),
  })),
];
