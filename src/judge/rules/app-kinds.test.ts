import { expect, test } from 'vitest';
import {
  answer,
  APP,
  failedBoot,
  file,
  request,
  RUNTIME,
  sha,
  urlOf,
  visit,
} from '../../model/evidence/evidence.samples.js';
import { cases, judged } from './cases.samples.js';

const worker = (...states) => [{ id: '1', scriptUrl: urlOf('service-worker.js'), states }];
const pwa =
  (bend = () => {}) =>
  (parts) => {
    parts.cold.workers = worker('installing', 'activated');
    parts.site.visits.push(visit('offline', [request('', { source: 'service-worker', wireStatus: null })]));
    bend(parts);
  };
const server =
  (bend = () => {}) =>
  (parts) => {
    Object.assign(parts.site.app, { kind: 'blazor-web', renderModes: ['server'] });
    parts.site.markup.renderModes = ['server'];
    parts.cold.document.circuit = 'websocket';
    bend(parts);
  };
const mapped =
  (bend = () => {}) =>
  (parts) => {
    parts.site.markup.importMap.imports[urlOf('_framework/dotnet.runtime.js')] = urlOf(RUNTIME);
    bend(parts);
  };
const preloads =
  (path, more) =>
  ({ site }) =>
    site.markup.references.push({ role: 'preload', written: path, url: urlOf(path), beforeBase: false, ...more });
const INIT = 'a.lib.module.js';
const exporting =
  (...callbacks) =>
  ({ site }) =>
    site.files.push(file(INIT, 'initializer', { answers: [answer(INIT, {}, { callbacks })] }));
const calls =
  (name, text) =>
  ({ cold }) =>
    cold.interop.push({ direction: 'to-js', name, text });
const keepsOffline =
  (stored) =>
  ({ warm, fileAt }) => {
    fileAt(APP).claims.push({ by: 'service-worker', hash: sha(APP), enforced: true });
    warm.cacheStorage.push({ name: 'offline-cache-1', keys: [urlOf(APP)], hashes: { [urlOf(APP)]: stored } });
  };
const UNDEFINED = "Could not find 'gtag' ('gtag' was undefined).";

cases([
  ['an installed worker', pwa()],
  [
    'a discarded worker',
    ({ cold }) => (cold.workers = worker('installing', 'redundant')),
    'error pwa/install-failed script',
  ],
  [
    'one of two workers is discarded',
    pwa(({ cold }) => cold.workers.push({ id: '2', scriptUrl: urlOf('other.js'), states: ['redundant'] })),
    'error pwa/install-failed script',
  ],
  ['no boot offline', pwa(({ site }) => (site.visits[2].boot = failedBoot())), 'error pwa/offline offline'],
  [
    'no boot under the worker',
    pwa(({ warm }) => (warm.boot = failedBoot())),
    'error pwa/offline online',
    'info boot/failed error',
  ],
  [
    'a file that the worker leaves out',
    pwa(({ fileAt }) => fileAt(APP).claims.push({ by: 'service-worker', hash: sha(APP), enforced: false })),
    'warning pwa/offline cache-incomplete',
  ],
  [
    'a worker that never ends its install',
    ({ cold }) => (cold.workers = worker('installing')),
    'error pwa/install-failed unfinished',
  ],
  [
    'a worker that is refused a file',
    ({ cold }) => {
      cold.workers = worker('installing', 'redundant');
      cold.requests.push(request('web.config', { by: 'service-worker', status: 404 }));
    },
    'error pwa/install-failed asset',
  ],
  ['an offline cache as listed', pwa(keepsOffline(sha(APP)))],
  ['an offline cache with other bytes', pwa(keepsOffline(sha('other'))), 'warning pwa/offline cache-mismatch'],
  [
    'a module with another hash than the map’s',
    mapped(({ fileAt }) => (fileAt(RUNTIME).claims = [{ by: 'import-map', hash: sha('other'), enforced: true }])),
    'error assets/import-map integrity',
    'info integrity/mismatch unknown',
  ],
  [
    'a module that can’t be imported',
    calls('import', 'Failed to resolve module specifier'),
    'error assets/interop module-import',
  ],
  ['a journey that throws', ({ cold }) => (cold.journey = { error: 'no button' }), 'error journey/failed threw'],
  ['a circuit', server()],
  ['long polling', server(({ cold }) => (cold.document.circuit = 'long-polling')), 'warning boot/circuit long-polling'],
  ['an import map', mapped()],
  [
    'a lost target',
    mapped(({ fileAt }) => (fileAt(RUNTIME).answers[0].status = 404)),
    'error assets/import-map missing-target',
    'info integrity/unavailable not-found',
  ],
  [
    'a way around the map',
    mapped(({ cold }) => cold.requests.push(request('_framework/dotnet.runtime.js'))),
    'warning assets/import-map bypassed',
  ],
  ['a preload that is used', preloads(RUNTIME)],
  ['a preload before <base>', preloads(RUNTIME, { beforeBase: true }), 'warning assets/preload wrong-root'],
  ['an initializer for this host', exporting('afterStarted', 'afterWebStarted')],
  ['an initializer with no callback', exporting()],
  ['an initializer for Web Apps only', exporting('afterWebStarted'), 'warning assets/initializer ignored'],
  ['a function that is not there', calls('gtag', UNDEFINED), 'error assets/interop missing-function'],
  [
    'the same, from a third party that is down',
    (parts) => {
      calls('gtag', UNDEFINED)(parts);
      parts.cold.requests.push(request('gtag.js', { url: 'https://stats.test/gtag.js', source: 'failed' }));
    },
    'warning assets/missing third-party',
    'info assets/interop missing-function',
  ],
  ['a function that throws', calls('navigator.clipboard.readText', 'NotAllowedError'), 'warning assets/interop threw'],
  ['a call of Blazor’s own that throws', calls('Blazor._internal.domWrapper.focus', 'Unable to focus')],
  ['a journey to its end', ({ cold }) => (cold.journey = {})],
]);

test('a failed journey says what it waited for', () => {
  const error = "locator.click: Timeout 5ms exceeded.\nCall log:\n  - waiting for getByRole('link')\n";
  expect(judged(({ cold }) => (cold.journey = { error })).findings[0].message).toContain(
    "exceeded, waiting for getByRole('link').",
  );
});

test('on the server, the WebAssembly rules are not applicable', () => {
  expect(
    judged(server())
      .rules.filter(({ rule }) => rule.startsWith('cache/warm'))
      .map(({ status }) => status),
  ).toEqual(['not-applicable', 'not-applicable']);
});
