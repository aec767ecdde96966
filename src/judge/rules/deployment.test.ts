import {
  answer,
  APP,
  failedBoot,
  file,
  LOADER,
  NATIVE,
  request,
  RUNTIME,
  urlOf,
  visit,
} from '../../model/evidence/evidence.samples.js';
import { cases } from './cases.samples.js';

const broken = (bend) => (parts) => {
  parts.cold.boot = failedBoot();
  parts.site.visits.pop();
  bend(parts);
};
const FOLLOWS = 'info boot/failed error';
const violates =
  (violation, more) =>
  ({ cold }) =>
    cold.issues.push({ code: 'ContentSecurityPolicyIssue', detail: '', directive: 'script-src', violation, ...more });
const typed =
  (path, type) =>
  ({ fileAt }) =>
    (fileAt(path).answers[0].headers['content-type'] = type);
const styledAs =
  (type) =>
  ({ site }) =>
    site.files.push(file('app.css', 'style', { answers: [answer('app.css', { headers: { 'content-type': type } })] }));
const fails =
  (path, more) =>
  ({ cold }) =>
    cold.requests.push(request(path, { status: 404, wireStatus: 404, ...more }));
const route =
  (path, requests, boot) =>
  ({ site }) =>
    site.visits.push(visit('route', requests, { url: urlOf(path), ...(boot && { boot }) }));
const says =
  (kind, text) =>
  ({ cold }) =>
    cold.messages.push({ kind, text, by: 'page' });

cases([
  [
    'files in another folder',
    broken(({ fileAt }) => {
      fileAt(LOADER).answers[0].status = 404;
      fileAt(LOADER).foundAt = urlOf(`repo/${LOADER}`);
    }),
    'error boot/base-path wrong-base',
    'info integrity/unavailable not-found',
    FOLLOWS,
  ],
  [
    'an address outside the base',
    broken(says('page-error', "The URI 'a' is not contained by the base URI 'b'")),
    'error boot/base-path outside-base',
    FOLLOWS,
  ],
  ['a route that boots', route('a', [request('')])],
  [
    'a route with a 404',
    route('a', [request('', { status: 404 })], failedBoot({ failure: 'no-app' })),
    'error boot/deep-link no-fallback',
  ],
  ['no wasm-unsafe-eval', broken(violates('kWasmEvalViolation')), 'error boot/csp wasm-eval', FOLLOWS],
  ['a refused inline script in an app that boots', violates('kInlineViolation'), 'warning boot/csp inline-script'],
  [
    'no eval for the runtime',
    broken(violates('kEvalViolation', { source: urlOf(RUNTIME) })),
    'error boot/csp eval',
    FOLLOWS,
  ],
  [
    'no eval for a tracker, in an app that fails anyway',
    broken(violates('kEvalViolation', { source: urlOf('stats.js') })),
    'error boot/failed error',
    'warning boot/csp eval',
  ],
  [
    'no inline script for the loader',
    broken(violates('kInlineViolation', { source: urlOf(LOADER) })),
    'error boot/csp loader-script',
    FOLLOWS,
  ],
  [
    'a blocked boot file',
    broken(violates('kURLViolation', { url: urlOf(APP) })),
    'error boot/csp blocked-url',
    FOLLOWS,
  ],
  ['a blocked tracker', violates('kURLViolation', { url: 'https://stats.test/a.js' })],
  [
    'an isolated page with a picture from elsewhere',
    ({ cold }) =>
      cold.requests.push(request('a', { url: 'https://cdn.test/a', blockedReason: 'corp-not-same-origin' })),
    'warning boot/isolation resource-blocked',
  ],
  ['a route that throws', route('a', [request('')], failedBoot()), 'error boot/deep-link unknown'],
  ['a blank preload', ({ site }) => site.markup.placeholders.push('preload'), 'warning boot/placeholder preload'],
  [
    'an exception after the boot',
    says('console-error', 'crit: Renderer[100]\n Unhandled exception rendering component: Oops'),
    'error boot/page-error dotnet',
  ],
  ['a style sheet as plain text', styledAs('text/plain'), 'error delivery/mime style'],
  ['a style sheet with a charset', styledAs('text/css; charset=utf-8')],
  ['a policy that only reports', violates(undefined)],
  [
    'no CORS on a binary',
    broken(({ requestOf }) =>
      Object.assign(requestOf(APP), { source: 'failed', corsError: 'MissingAllowOriginHeader' }),
    ),
    'error boot/cors boot-file',
    FOLLOWS,
  ],
  [
    'no CORS on an API',
    ({ cold }) => cold.requests.push(request('api', { source: 'failed', corsError: 'MissingAllowOriginHeader' })),
    'warning boot/cors other-request',
  ],
  [
    'threads without isolation',
    broken(({ site }) => (site.manifest.threads = true)),
    'error boot/isolation not-isolated',
    FOLLOWS,
  ],
  ['threads with isolation', ({ site, cold }) => (site.manifest.threads = cold.document.crossOriginIsolated = true)],
  [
    'a harmless empty import map',
    ({ site }) => site.markup.placeholders.push('import-map'),
    'warning boot/placeholder import-map',
  ],
  ['an uncaught script error', says('page-error', 'TypeError: x'), 'warning boot/page-error script'],
  ['a logged error', says('console-error', 'retrying')],
  ['a missing script', fails('app.js'), 'error assets/missing own'],
  ['a missing font', fails('a.woff2', { type: 'font' }), 'warning assets/missing media'],
  [
    'a page in place of JSON',
    fails('weather.json', { status: 200, responseHeaders: { 'content-type': 'text/html' } }),
    'warning assets/missing data',
  ],
  ['a 404 for optional JSON', fails('overrides.json', { responseHeaders: { 'content-type': 'text/html' } })],
  ['a missing favicon', fails('favicon.png', { type: 'image' })],
  ['a missing third party', fails('a.js', { url: 'https://stats.test/a.js' }), 'warning assets/missing third-party'],
  ['the runtime as octet-stream', typed(NATIVE, 'application/octet-stream'), 'warning delivery/mime wasm'],
  ['an assembly as octet-stream', typed(APP, 'application/octet-stream')],
  ['a module as plain text', typed(RUNTIME, 'text/plain'), 'error delivery/mime module'],
  ['a classic script as plain text', typed(LOADER, 'text/plain')],
  [
    'a large plain file',
    ({ fileAt, requestOf }) => {
      Object.assign(fileAt(NATIVE).answers[0].body, { bytes: 3e6, gzipBytes: 1e6 });
      requestOf(NATIVE).transferBytes = 3e6;
    },
    'warning delivery/compression uncompressed',
    'warning speed/code-size not-relinked',
  ],
  [
    'a large file that does not compress',
    ({ fileAt }) => Object.assign(fileAt(NATIVE).answers[0].body, { bytes: 3e6, gzipBytes: 2.9e6 }),
  ],
]);
