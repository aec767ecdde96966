import { APP, failedBoot, urlOf } from '../../../model/evidence/evidence.samples.js';
import { cases } from '../cases.samples.js';

const coldFails =
  (more) =>
  ({ site, cold }) => {
    cold.boot = failedBoot(more);
    site.visits.pop();
  };

const noApp = (parts) => {
  coldFails({ failure: 'no-app' })(parts);
  parts.site.app.kind = 'unknown';
};

const shows =
  (screen) =>
  ({ cold }) =>
    (cold.screen = { errorBar: false, errorBoundary: false, ...screen });
const routed = (routes, notFound) => (parts) => {
  shows({ notFound })(parts);
  parts.fileAt(APP).answers[0].body.routing = { hasRouter: true, routes };
};
const sentEnvironment =
  (release, environment) =>
  ({ site, requestOf }) => {
    Object.assign(site.app, { release, environment });
    requestOf('').responseHeaders['blazor-environment'] = 'Staging';
  };
const STOCK = "Sorry, there's nothing at this address.";

cases([
  ['the error bar', shows({ errorBar: true }), 'error boot/page-error error-bar'],
  ['an error boundary that logged nothing', shows({ errorBoundary: true }), 'error boot/page-error error-boundary'],
  [
    'an exception in a timer',
    ({ cold }) => cold.messages.push({ kind: 'page-error', by: 'page', text: 'ManagedError: no' }),
    'error boot/page-error dotnet',
  ],
  [
    'a logged warning',
    ({ cold }) => cold.messages.push({ kind: 'console-warning', by: 'page', text: 'warn: Shop[0]\n slow' }),
  ],
  ['an open request', ({ cold }) => (cold.boot.waitingFor = [`GET ${urlOf('poll')}`]), 'info boot/unsettled open'],
  ['a home page that mentions 404', routed(['/'], 'Why you get a 404')],
  ['only the not-found page is left', routed(['/not-found'], 'Not Found'), 'error boot/not-found pages-missing'],
  ['no page, and other words for it', routed([], undefined), 'warning boot/not-found pages-missing'],
  ['a page that the router does not know of', routed(['/'], STOCK), 'warning boot/not-found no-route'],
  ['the template’s not-found content', shows({ notFound: STOCK }), 'error boot/not-found no-route'],
  ['an environment header on .NET 10', sentEnvironment('10', 'Production'), 'warning boot/environment header-ignored'],
  ['the same, in an app that was built for it', sentEnvironment('10', 'Staging')],
  ['the same on .NET 9', sentEnvironment('9', 'Production')],
  ['more requests than are recorded', ({ warm }) => (warm.requestsDropped = true), 'error check/incomplete requests'],
  [
    'a folder whose page took its files from elsewhere',
    ({ site }) => Object.assign(Object.assign(site, { folder: 'publish' }).markup, { baseUrl: 'https://live.test/' }),
    'error check/incomplete foreign-base',
  ],
  ['a fatal error', coldFails(), 'error boot/failed error'],
  ['a throwing component', coldFails({ failure: 'first-render' }), 'error boot/failed first-render'],
  ['a time-out', coldFails({ outcome: 'timeout', failure: undefined }), 'error boot/failed timeout'],
  ['a failure for returning visitors only', ({ warm }) => (warm.boot = failedBoot()), 'error boot/failed error'],
  [
    'a server that goes away',
    ({ warm }) => (warm.boot = failedBoot({ failure: 'unreachable' })),
    'error boot/failed unreachable',
  ],
  ['no app', noApp, 'error boot/no-app unknown'],
  [
    'a login form',
    (parts) => {
      noApp(parts);
      parts.site.markup.hasPasswordField = true;
    },
    'error boot/no-app auth',
  ],
  [
    'a page with no WebAssembly that matches --ready',
    ({ site, cold }) => {
      site.ready = 'body';
      site.app.kind = 'unknown';
      cold.document.wasm = false;
    },
    'error boot/no-app unknown',
  ],
  [
    'an unknown bundle that matches --ready',
    ({ site, cold }) => {
      site.ready = 'body';
      site.app.kind = 'unknown';
      cold.document.wasm = true;
    },
  ],
  [
    'no component',
    coldFails({ outcome: 'started', failure: undefined, runtimeMs: 500 }),
    'error boot/nothing-rendered unknown',
  ],
  ['no manifest', ({ site }) => (site.manifest = { status: 'absent' }), 'error check/manifest not-found'],
  [
    'no manifest, with --ready',
    ({ site }) => Object.assign(site, { manifest: { status: 'absent' }, ready: 'canvas' }),
    'warning check/manifest not-found',
  ],
]);
