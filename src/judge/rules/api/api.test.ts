import { expect, test } from 'vitest';
import { failedBoot, request, urlOf } from '../../../model/evidence/evidence.samples.js';
import { cases, judged } from '../cases.samples.js';

const API = 'https://api.test/orders';
const LOOPBACK = 'http://127.0.0.1:5555/';
const RENDERING =
  'crit: Microsoft.AspNetCore.Components.WebAssembly.Rendering.WebAssemblyRenderer[100]\n      Unhandled exception rendering component:';
const FETCH_FAILED = 'TypeError: Failed to fetch';

const answered = (status, more) => ({ status, wireStatus: status, ...more });
const broken = (more) => ({
  source: 'failed',
  status: null,
  wireStatus: null,
  responseMs: null,
  error: 'net::ERR_FAILED',
  ...more,
});
const refused = (corsError, wireStatus = 200) => broken({ corsError, wireStatus });

/** The app makes a request that ends at 1,000 ms, and perhaps throws. */
const calls =
  (outcome, exception, atMs = 1050) =>
  ({ cold }) => {
    cold.requests.push(
      request('', {
        url: API,
        type: 'fetch',
        fromDotnet: true,
        responseHeaders: {},
        responseMs: 1000,
        endMs: 1000,
        ...outcome,
      }),
    );
    if (exception) cold.messages.push({ kind: 'console-error', by: 'page', text: `${RENDERING} ${exception}`, atMs });
  };
const all =
  (...changes) =>
  (parts) =>
    changes.forEach((change) => change(parts));
const inFolder = ({ site, cold }) => {
  site.folder = 'publish';
  cold.finalUrl = cold.requests[0].url = LOOPBACK;
};

const FOLLOWS = 'info boot/page-error dotnet';
const STANDS_ALONE = 'error boot/page-error dotnet';
const WITHOUT_API = ['warning api/failed no-back-end', FOLLOWS];

cases([
  ['a request that works', calls(answered(200))],
  [
    'a 500 that throws',
    calls(answered(500), 'Response status code does not indicate success: 500'),
    'error api/failed status',
    FOLLOWS,
  ],
  [
    'a 500 that CORS hides',
    calls(refused('MissingAllowOriginHeader', 500), FETCH_FAILED),
    'error api/failed status',
    FOLLOWS,
  ],
  [
    'a 500 that leaves the data null',
    calls(answered(500), 'System.NullReferenceException'),
    'error api/failed status',
    FOLLOWS,
  ],
  [
    'a null reference long after a 500',
    calls(answered(500), 'System.NullReferenceException', 9000),
    STANDS_ALONE,
    'warning api/failed status',
  ],
  [
    'an exception before the answer',
    calls(answered(500), 'HttpRequestException: status 500', 500),
    STANDS_ALONE,
    'warning api/failed status',
  ],
  ['another exception after a 404', calls(answered(404), 'InvalidOperationException: no discounts'), STANDS_ALONE],
  ['a handled 401', calls(answered(401))],
  ['a handled 404', calls(answered(404))],
  ['a handled 403', calls(answered(403)), 'warning api/failed status'],
  ['a handled CORS refusal', calls(refused('MissingAllowOriginHeader')), 'warning boot/cors other-request'],
  ['a page script’s 500', calls(answered(500, { fromDotnet: undefined }))],
  ['a request that the app cancels', calls(broken({ canceled: true }))],
  ['a page that the app asked for', calls(answered(200, { responseHeaders: { 'content-type': 'text/html' } }))],
  [
    'an API on localhost that answers on this machine',
    calls(answered(200, { url: 'http://localhost:5001/orders' })),
    'warning api/failed localhost',
  ],
  [
    'a folder’s absent API',
    all(inFolder, calls(answered(405, { url: `${LOOPBACK}graphql`, method: 'POST' }), 'status 405')),
    ...WITHOUT_API,
  ],
  [
    'a folder’s absent data file',
    all(inFolder, calls(answered(404, { url: `${LOOPBACK}data/rates.json` }), 'status 404')),
    'error api/failed status',
    FOLLOWS,
  ],
  [
    'a folder that CORS refuses',
    all(inFolder, calls(refused('PreflightMissingAllowOriginHeader'), FETCH_FAILED)),
    ...WITHOUT_API,
  ],
  [
    'a folder whose header CORS refuses',
    all(inFolder, calls(refused('HeaderDisallowedByPreflightResponse'), FETCH_FAILED)),
    'error api/failed cors',
    FOLLOWS,
  ],
  [
    'a host that does not resolve',
    calls(broken({ error: 'net::ERR_NAME_NOT_RESOLVED' }), FETCH_FAILED),
    'error api/failed unreachable',
    FOLLOWS,
  ],
  [
    'the same under --loopback-only',
    all(({ site }) => (site.loopbackOnly = true), calls(broken({ error: 'net::ERR_NAME_NOT_RESOLVED' }), FETCH_FAILED)),
    ...WITHOUT_API,
  ],
]);

const madeUp = (status, more) => ({ source: 'service-worker', status, wireStatus: null, responseMs: null, ...more });
const workerGot =
  (outcome) =>
  ({ cold }) =>
    cold.requests.push(
      request('', { url: API, type: 'fetch', by: 'service-worker', responseHeaders: {}, startMs: 2, ...outcome }),
    );
const THROWS_500 = calls(madeUp(500), 'status 500');
const UNRESOLVED = workerGot(broken({ error: 'net::ERR_NAME_NOT_RESOLVED' }));

cases([
  [
    'a worker’s 500 for a host that does not resolve',
    all(THROWS_500, UNRESOLVED),
    'error api/failed unreachable',
    FOLLOWS,
  ],
  [
    'a worker’s 500 for a host that --loopback-only blocks',
    all(({ site }) => (site.loopbackOnly = true), THROWS_500, UNRESOLVED),
    ...WITHOUT_API,
  ],
  [
    'a worker’s 500 for a folder’s absent API',
    all(
      inFolder,
      calls(madeUp(500, { url: `${LOOPBACK}api/user` }), 'status 500'),
      workerGot(answered(404, { url: `${LOOPBACK}api/user` })),
    ),
    ...WITHOUT_API,
  ],
  ['a worker’s 500 with no request behind it', THROWS_500, 'error api/failed worker', FOLLOWS],
  ['a worker’s 500 for a good answer', all(THROWS_500, workerGot(answered(200))), 'error api/failed worker', FOLLOWS],
  [
    'a worker’s 500, and a retry that it sends on',
    all(THROWS_500, calls(madeUp(200, { startMs: 3000, endMs: 3100 })), workerGot(answered(500, { startMs: 3002 }))),
    'error api/failed worker',
    FOLLOWS,
  ],
  [
    'the API’s 500, passed on by a worker',
    all(THROWS_500, workerGot(answered(500))),
    'error api/failed status',
    FOLLOWS,
  ],
  ['the API’s 401, passed on and handled', all(calls(madeUp(401)), workerGot(answered(401)))],
  ['a worker’s stored answer for an API that is down', all(calls(madeUp(200)), UNRESOLVED)],
  [
    'a CORS refusal that only the worker’s request shows',
    all(calls(broken(), FETCH_FAILED), workerGot(refused('MissingAllowOriginHeader'))),
    'error api/failed cors',
    'info boot/cors other-request',
    FOLLOWS,
  ],
]);

test('the advice is for the status that the API gave, and the message has the worker’s too', () => {
  expect(judged(all(THROWS_500, workerGot(answered(404)))).findings[0]).toMatchObject({
    message: expect.stringContaining('gave HTTP 404; the service worker made up HTTP 500 for the app'),
    fix: expect.stringMatching(/^Correct the address/),
  });
});

test('ignoring the request, or switching its rule off, leaves the exception an error', () => {
  for (const policy of [{ ignore: ['https://api.test/*'] }, { rules: { 'api/failed': 'off' } }])
    expect(judged(calls(answered(500), 'status 500'), policy).findings).toMatchObject([
      { rule: 'boot/page-error', severity: 'error' },
    ]);
});

test('a site that did not boot fails under every config', () => {
  const signIn = ({ site, cold }) => {
    Object.assign(cold, { boot: failedBoot({ failure: 'no-app' }), finalUrl: urlOf('.auth/login') });
    site.visits.pop();
    site.app.kind = 'unknown';
  };
  const dead = ({ warm }) => (warm.boot = failedBoot());
  for (const [bend, policy, rule] of [
    [signIn, { ignore: ['/.auth/*'] }, 'boot/no-app'],
    [signIn, { rules: { 'boot/no-app': 'off' } }, 'boot/failed'],
    [dead, { ignore: ['*'] }, 'boot/failed'],
    [dead, { rules: { 'boot/failed': 'warning' } }, 'boot/failed'],
    [dead, { rules: { 'boot/failed': 'off' } }, 'boot/failed'],
  ])
    expect(judged(bend, policy).findings).toMatchObject([{ rule, severity: 'error' }]);
});
