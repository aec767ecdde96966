import { hasBooted } from '../../model/requests.js';
import { defineRule, notApplicable, notChecked } from '../rule.js';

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
  judge({ manifest, visits, ready, app, url, files }) {
    if (manifest.status === 'read') return [];
    const booted = visits.some(hasBooted);
    const severity = ready && booted ? 'warning' : 'error';
    if (manifest.status === 'unreadable') {
      return [{ cause: 'unreadable', url: manifest.url, seen: manifest.reason, severity, stopsBoot: !booted }];
    }
    if (app.kind === 'unknown' && !booted) return notApplicable('the page is no .NET app');
    if (app.kind === 'blazor-web' && app.renderModes.length === 0)
      return notApplicable('the page has no interactive component');
    if (visits.length > 0 && !booted) return notChecked('the app failed before it loaded a manifest');
    if (files.some(({ kind, integrity }) => kind === 'loader' && integrity.outcome === 'unavailable'))
      return notChecked('the loader is missing');
    return [{ cause: 'not-found', seen: `nothing that ${url} loads holds one`, severity }];
  },
});
