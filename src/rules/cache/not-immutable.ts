import { isBinaryKind } from '../../dotnet/names.js';
import { addressOf } from '../../model/files.js';
import { describeCaching } from '../../model/freshness.js';
import { hasBooted, reachedServer, visitOf } from '../../model/requests.js';
import { defineRule, NO_BROWSER, notChecked } from '../rule.js';

export const notImmutable = defineRule({
  id: 'cache/not-immutable',
  severity: 'warning',
  about: 'A fingerprinted file never changes, yet it costs a round trip on every visit.',
  causes: {
    revalidated: {
      says: 'Fingerprinted files cost a round trip on every visit',
      fix: 'Send "Cache-Control: max-age=31536000, immutable" for files with a fingerprint in their name.',
      remedy: 'caching',
    },
  },
  judge(site) {
    const warm = visitOf(site, 'warm');
    if (site.visits.length === 0) return NO_BROWSER;
    if (!warm || !hasBooted(warm)) return notChecked('no warm visit booted');
    // A query or a version in a folder name may be kept by hand, so only names that carry the version count.
    const fingerprinted = site.files.filter(
      (file) => file.versioned && !isBinaryKind(file.kind) && !file.url.endsWith(file.name) && !file.url.includes('?'),
    );
    const known = new Set(visitOf(site, 'cold')?.requests.map(({ url }) => url));
    const addresses = new Set(fingerprinted.map(addressOf).filter((url) => known.has(url)));
    return warm.requests
      .filter(
        (request) =>
          request.by === 'page' && reachedServer(request) && request.status === 200 && addresses.has(request.url),
      )
      .map(({ url, wireStatus, responseHeaders }) => ({
        cause: 'revalidated',
        url,
        seen: `${wireStatus} on the warm visit; ${describeCaching(responseHeaders)}`,
      }));
  },
});
