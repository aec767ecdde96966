import { expect, test } from 'vitest';
import {
  APP,
  headersOf,
  LOADER,
  request,
  revalidated,
  RUNTIME,
  sha,
  urlOf,
} from '../../../model/evidence/evidence.samples.js';
import { cases, judged } from '../cases.samples.js';

const net10 = (site) => Object.assign(site.manifest, { release: '10', bootCache: 'http-cache', cacheName: null });
const again =
  (headers, cacheMode = 'force-cache') =>
  ({ site, warm }) => {
    net10(site);
    warm.requests.push(request(APP, { cacheMode, responseHeaders: headers }));
  };
const loaderWith =
  (headers) =>
  ({ requestOf }) =>
    (requestOf(LOADER).responseHeaders = headers);
const DATE = 'Thu, 01 Jan 2026 00:00:00 GMT';

const FOR_A_YEAR = { 'cache-control': 'max-age=31536000, immutable' };
const DATED = { 'last-modified': 'Thu, 01 Jan 2026 00:00:00 GMT' };
const missingAs =
  (status, headers) =>
  ({ site }) =>
    (site.missingFile = { url: urlOf('_framework/App.bootlens00.wasm'), status, headers, isPage: status === 200 });

const keptBy =
  (server) =>
  ({ requestOf }) => {
    requestOf('').responseHeaders.server = server;
    requestOf(LOADER).responseHeaders['cache-control'] = 'max-age=600';
  };

cases([
  ['a healthy site', () => {}],
  [
    'boot cache off',
    ({ site, warm }) => {
      site.manifest.bootCache = 'off';
      warm.requests.push(revalidated(APP));
    },
    'error cache/warm-revalidation cache-disabled',
  ],
  [
    'plain HTTP',
    ({ cold, warm }) => {
      cold.document.secureContext = warm.document.secureContext = false;
      warm.requests.push(request(APP));
    },
    'error cache/warm-download insecure-origin',
  ],
  [
    'a 304 with no known reason',
    ({ warm }) => warm.requests.push(revalidated(APP)),
    'error cache/warm-revalidation unknown',
  ],
  [
    'a 304 behind a redirect',
    ({ warm }) =>
      warm.requests.push(
        request(APP, { source: 'http-cache', status: 301, wireStatus: null, redirectedTo: 'https://cdn.test/a' }),
        revalidated('a', { url: 'https://cdn.test/a' }),
      ),
    'error cache/warm-revalidation unknown',
  ],
  [
    'a worker that passes the request on',
    ({ warm }) =>
      warm.requests.push(
        request(APP, { source: 'service-worker', wireStatus: null }),
        revalidated(APP, { by: 'service-worker' }),
      ),
    'error cache/warm-revalidation unknown',
  ],
  ['a worker that installs', ({ warm }) => warm.requests.push(revalidated(APP, { by: 'service-worker' }))],
  [
    'a purged lazy assembly',
    ({ warm, fileAt }) => {
      fileAt(APP).need = 'on-demand';
      warm.requests.push(revalidated(APP));
    },
  ],
  [
    'boot cache off, and no 304',
    ({ site, warm }) => {
      site.manifest.bootCache = 'off';
      warm.requests.push(request(APP));
    },
    'error cache/warm-download cache-disabled',
  ],
  [
    'a download with no known reason',
    ({ warm }) => warm.requests.push(request(APP)),
    'error cache/warm-download unknown',
  ],
  ['no-store', again(headersOf(APP, { 'cache-control': 'no-store' })), 'error cache/warm-download no-store'],
  [
    'a host whose certificate is only put up with',
    (parts) => {
      again(headersOf(APP))(parts);
      parts.requestOf(APP).untrusted = true;
    },
  ],
  ['no validators', again({}, 'no-cache'), 'error cache/warm-download no-validators'],
  ['a loader that asks each time', again(headersOf(APP), 'no-cache'), 'error cache/warm-download loader-revalidates'],
  ['a missing entry', ({ cold }) => cold.cacheStorage[0].keys.pop(), 'error cache/storage missing-entry'],
  [
    'a corrupt entry',
    ({
      warm: {
        cacheStorage: [cache],
      },
    }) => (cache.hashes[cache.keys[0]] = sha('other')),
    'error cache/storage corrupt-entry',
  ],
  ['unreadable Cache Storage', ({ warm }) => (warm.cacheStorageError = 'gone'), 'error check/incomplete cache-storage'],
  ['max-age on the loader', loaderWith({ 'cache-control': 'Max-Age=600' }), 'warning cache/stale-risk max-age'],
  [
    'Expires on the loader',
    loaderWith({ date: DATE, expires: 'Fri, 02 Jan 2026 00:00:00 GMT' }),
    'warning cache/stale-risk max-age',
  ],
  [
    'only Last-Modified, however recent',
    loaderWith({ date: DATE, 'last-modified': DATE }),
    'warning cache/stale-risk heuristic',
  ],
  ['max-age=0', loaderWith({ 'cache-control': 'public, max-age=0, must-revalidate', 'last-modified': DATE })],
  ['a lifetime for shared caches only', loaderWith({ 'cache-control': 's-maxage=600, max-age=0' })],
  [
    'max-age on a fingerprinted script',
    ({ requestOf }) => (requestOf(RUNTIME).responseHeaders = { 'cache-control': 'max-age=600' }),
  ],
  [
    'a fingerprinted script with a 304, which the boot waits for',
    ({ warm }) => warm.requests.splice(2, 1, revalidated(RUNTIME, { startMs: 100, responseMs: 105, endMs: 110 })),
    'warning cache/not-immutable revalidated',
  ],
  [
    'a fingerprinted script with a 304, which holds nothing up',
    ({ warm }) => warm.requests.push(revalidated(RUNTIME)),
    'info cache/not-immutable revalidated',
  ],
  ['a missing file that gives 404', missingAs(404, {})],
  ['a 404 that is kept for ten minutes', missingAs(404, { 'cache-control': 'max-age=600' })],
  ['a 404 with a date and no Cache-Control', missingAs(404, DATED)],
  ['a 404 that is kept for a year', missingAs(404, FOR_A_YEAR), 'warning cache/missing-file cached-error'],
  ['the page for a missing file', missingAs(200, { 'cache-control': 'no-cache' }), 'info cache/missing-file page'],
  ['that page, kept for a year', missingAs(200, FOR_A_YEAR), 'warning cache/missing-file cached-page'],
  ['that page, with a date and no Cache-Control', missingAs(200, DATED), 'warning cache/missing-file cached-page'],
  ['ten minutes for a script on nginx', keptBy('nginx'), 'warning cache/stale-risk max-age'],
  ['ten minutes on GitHub Pages, which no setting changes', keptBy('GitHub.com'), 'info cache/stale-risk max-age'],
]);

test('a rule without its evidence has not passed', () => {
  const statusOf = (bend, id) => judged(bend).rules.find(({ rule }) => rule === id).status;
  expect(statusOf(() => {}, 'cache/warm-download')).toBe('passed');
  expect(statusOf(({ site }) => site.visits.pop(), 'cache/warm-download')).toBe('not-checked');
  expect(statusOf(({ site }) => net10(site), 'cache/storage')).toBe('not-applicable');
});
