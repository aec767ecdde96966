import { isBinaryKind } from '../../../dotnet/names.js';
import { usesMapStaticAssets } from '../../../dotnet/static-assets.js';
import { addressOf } from '../../../model/evidence/files.js';
import { describeCaching } from '../../../model/evidence/freshness.js';
import { hasBooted, reachedServer, visitOf } from '../../../model/evidence/requests.js';
import { loadOf } from '../../speed/load.js';
import { type Change, savingOf } from '../../speed/savings.js';
import { DONE_BY_STATIC_ASSETS } from '../../../hosts/aspnet/static-assets-advice.js';
import { anyVisit, need, recorded } from '../needs.js';
import { defineRule } from '../rule.js';

export const notImmutable = defineRule({
  id: 'cache/not-immutable',
  severity: 'warning',
  servedOnly: true,
  blames: { aspect: 'cache-control' },
  about: 'A fingerprinted file never changes, yet it costs a round trip on every visit.',
  causes: {
    revalidated: {
      says: 'Fingerprinted files cost a round trip on every visit',
      fix: 'Send "Cache-Control: max-age=31536000, immutable" for files with a fingerprint in their name.',
      advise: ({ site, host }) => host === 'aspnet' && usesMapStaticAssets(site) && DONE_BY_STATIC_ASSETS,
      remedy: 'caching',
    },
  },
  needs: {
    visits: anyVisit,
    warm: need(
      'warm visit',
      'no warm visit booted',
      (site) => hasBooted(visitOf(site, 'warm')) && visitOf(site, 'warm'),
    ),
    statuses: recorded('wire-status'),
  },
  judge(site, { warm }) {
    // A query or a version in a folder name may be kept by hand, so only names that carry the version count.
    const fingerprinted = site.files.filter(
      (file) => file.versioned && !isBinaryKind(file.kind) && !file.url.endsWith(file.name) && !file.url.includes('?'),
    );
    const known = new Set(
      ['cold', 'second'].flatMap((kind) => visitOf(site, kind)?.requests.map(({ url }) => url) ?? []),
    );
    const addresses = new Set(fingerprinted.map(addressOf).filter((url) => known.has(url)));
    const asked = warm.requests.filter(
      (request) =>
        request.by === 'page' && reachedServer(request) && request.status === 200 && addresses.has(request.url),
    );
    const load = loadOf(site, warm);
    const fromCache: Change = ({ request }) => addresses.has(request.url) && { overNetwork: false, bytes: 0 };
    const saves = load && savingOf(load, fromCache, { visit: 'warm' });
    return asked.map(({ url, wireStatus, responseHeaders }) => ({
      cause: 'revalidated' as const,
      url,
      seen: `${wireStatus} on the warm visit; ${describeCaching(responseHeaders)}`,
      saves,
    }));
  },
});
