import { hasBooted } from '../../evidence/requests.js';
import { needWithReasons } from '../needs.js';
import { defineRule, Missing } from '../rule.js';

/** That no manifest was seen says something only if the loader got as far as asking for one. */
const workingLoader = needWithReasons('loader', ({ manifest, visits, files }) => {
  if (manifest.status !== 'absent') return true;
  if (visits.length > 0 && !visits.some(hasBooted)) return new Missing('the app failed before it loaded a manifest');
  const isLost = files.some(({ kind, integrity }) => kind === 'loader' && integrity.outcome === 'unavailable');
  return isLost ? new Missing('the loader is missing') : true;
});

export const checkManifest = defineRule({
  id: 'check/manifest',
  severity: 'error',
  about: 'The boot manifest could not be read, so hashes and the warm-load promise could not be verified.',
  quotes: true,
  follows: 'url',
  wasmOnly: true,
  causes: {
    unreadable: {
      says: "The boot manifest can't be read, so no file was verified",
      fix: 'If it is damaged, publish and deploy again. If the app boots, this bootlens does not know its format: update bootlens.',
    },
    'not-found': {
      says: 'No boot manifest was found, so neither hashes nor the 304-free warm load were verified',
      fix: 'For a bundle that has none, pass --ready: boot, network and cache evidence are still recorded, and this becomes a warning.',
    },
  },
  notApplicableIf({ manifest, app, visits }) {
    if (manifest.status !== 'absent') return false;
    if (app.kind === 'unknown' && !visits.some(hasBooted)) return 'the page is no .NET app';
    return app.kind === 'blazor-web' && app.renderModes.length === 0 && 'the page has no interactive component';
  },
  needs: { loader: workingLoader },
  judge({ manifest, visits, ready, url }) {
    if (manifest.status === 'read') return [];
    const booted = visits.some(hasBooted);
    const severity = ready && booted ? 'warning' : 'error';
    if (manifest.status === 'unreadable') {
      return [{ cause: 'unreadable', url: manifest.url, seen: manifest.reason, severity, stopsBoot: !booted }];
    }
    return [{ cause: 'not-found', seen: `nothing that ${url} loads holds one`, severity }];
  },
});
