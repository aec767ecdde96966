import { FROM_A_PREVIEW } from '../../../dotnet/manifest.js';
import { isOverLimit } from '../../../dotnet/over-limit.js';
import { hasBooted } from '../../../model/evidence/requests.js';
import { plural } from '../../../util/format.js';
import { unique } from '../../../util/lists.js';
import { fileNameOf } from '../../../util/url.js';
import { failedToLoad } from '../boot/failure.js';
import { UNDELIVERED } from '../causality.js';
import { needWithReasons } from '../needs.js';
import { defineRule, Missing } from '../rule.js';

/** The smallest .NET app has a runtime, a core library and an assembly of its own. */
const FEWEST_FETCHES = 3;

/** That no manifest was seen says something only if the loader got as far as asking for one. */
const workingLoader = needWithReasons('loader', ({ manifest, visits, files }) => {
  const isDamaged = manifest.status === 'unreadable' && !manifest.unknownFormat;
  if (manifest.status === 'read' || isDamaged) return true;
  if (visits.length > 0 && !visits.some(hasBooted))
    return new Missing('the app failed, and no manifest that bootlens knows was seen');
  const isLost = files.some(({ kind, integrity }) => kind === 'loader' && integrity.outcome === 'unavailable');
  return isLost ? new Missing('the loader is missing') : true;
});

export const checkManifest = defineRule({
  id: 'check/manifest',
  severity: 'error',
  about:
    "The boot manifest is damaged, or bootlens can't find or read it. If the page's own fetch() calls carry hashes, those are verified in its place, and this is a note.",
  quotes: true,
  follows: UNDELIVERED,
  wasmOnly: true,
  causes: {
    unreadable: {
      says: "The boot manifest can't be read, so no file was verified",
      fix: 'If it is damaged, publish and deploy again. If the app boots, this bootlens does not know its format: update bootlens.',
      advise: ({ facts, url, site: { manifest } }) => {
        if (manifest.status === 'unreadable' && isOverLimit(manifest.reason))
          return 'The limit is fixed, and says nothing against the site. Publish an app whose manifest is within it, or pass --ready to make this a warning.';
        return facts.stopsBoot
          ? `Deploy ${fileNameOf(url)} again, as it was published.`
          : 'Nothing is known against the site: this bootlens does not know the format. Update bootlens, or pass --ready to make this a warning.';
      },
    },
    'not-found': {
      says: 'bootlens found no boot manifest, so neither hashes nor the 304-free warm load were verified',
      fix: 'That is not a fault of the site. For a bundle that has none, pass --ready: boot, network and cache evidence are still recorded, and this becomes a warning.',
    },
    preview: {
      says: "The app's manifest has no hashes, so neither the browser nor bootlens can verify its files",
      fix: 'Move the app to a supported release of .NET. Until then, every visit asks the server for each assembly again.',
    },
    'own-loader': {
      says: 'The app has a loader of its own, so bootlens took its files and hashes from its fetch() calls',
      fix: 'No change is needed. Files that this visit did not ask for, and the 304-free warm load, were not checked.',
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
    const fetched = unique(visits[0]?.requests.filter(({ integrity }) => integrity).map(({ url }) => url));
    if (booted && fetched.length >= FEWEST_FETCHES)
      return [{ cause: 'own-loader', seen: plural(fetched.length, 'file'), severity: 'info' }];
    if (booted && manifest.status === 'unreadable' && manifest.reason === FROM_A_PREVIEW)
      return [{ cause: 'preview', url: manifest.url, seen: manifest.reason, severity: 'warning' }];
    const severity = ready && booted ? 'warning' : 'error';
    if (manifest.status === 'unreadable') {
      return [
        { cause: 'unreadable', url: manifest.url, seen: manifest.reason, severity, stopsBoot: failedToLoad(visits[0]) },
      ];
    }
    return [{ cause: 'not-found', seen: `nothing that ${url} loads holds one`, severity }];
  },
});
