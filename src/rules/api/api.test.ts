import { expect, test } from 'vitest';
import { failedBoot, request, urlOf } from '../../evidence/evidence.samples.js';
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
