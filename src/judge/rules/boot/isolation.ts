import { blockerOf } from '../../../engines/error-texts.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { documentOf, hasBooted } from '../../../model/evidence/requests.js';
import { coldVisit } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { failedToLoad } from './failure.js';

export const isolation = defineRule({
  id: 'boot/isolation',
  severity: 'error',
  servedOnly: true,
  blames: { aspect: 'cross-origin-embedder-policy', ofPage: true },
  about: 'An app with threads needs cross-origin isolation, and an isolated page may only load what opts in.',
  wasmOnly: true,
  causes: {
    'not-isolated': {
      says: 'The app needs SharedArrayBuffer, and the page is not cross-origin isolated',
      fix: 'Send "Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp" with the page and its workers, over HTTPS.',
      remedy: 'isolation',
    },
    'resource-blocked': {
      says: 'The Cross-Origin-Embedder-Policy of the page blocks a file from another origin',
      fix: 'Let that host send "Cross-Origin-Resource-Policy: cross-origin", or load the file with a crossorigin attribute and CORS.',
    },
  },
  needs: { cold: coldVisit },
  judge(site, { cold }) {
    const failed = !hasBooted(cold);
    const blocked = cold.requests
      .filter((request) => blockerOf(request) === 'isolation')
      .map(({ url, blockedReason = '' }): Hit<'resource-blocked'> => ({
        cause: 'resource-blocked',
        url,
        seen: blockedReason,
        severity: isLoaderUrl(url) ? 'error' : 'warning',
        stopsBoot: failedToLoad(cold) && isLoaderUrl(url),
      }));
    const complains = cold.messages.some(
      ({ text, kind }) => kind !== 'console-warning' && /SharedArrayBuffer|crossOriginIsolated/.test(text),
    );
    const threads = site.manifest.status === 'read' && site.manifest.threads;
    if (!failed || cold.document.crossOriginIsolated || !(complains || threads)) return blocked;
    const headers = documentOf(cold)?.responseHeaders ?? {};
    const seen = `COOP is ${headers['cross-origin-opener-policy'] ?? 'missing'}, COEP is ${headers['cross-origin-embedder-policy'] ?? 'missing'}`;
    return [{ cause: 'not-isolated', seen, stopsBoot: true }, ...blocked];
  },
});
