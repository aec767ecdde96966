import { failedBoot } from '../../model/evidence.samples.js';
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

cases([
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
