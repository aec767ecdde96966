import { NOT_LOADED } from '../causality.js';
import { recorded } from '../needs.js';
import { defineRule } from '../rule.js';
import { loaderCause, loaderCauses, refetched, warmLoad } from './warm-load.js';

export const warmRevalidation = defineRule({
  id: 'cache/warm-revalidation',
  severity: 'error',
  servedOnly: true,
  about:
    'Binaries that the manifest addresses by hash got a 304 on the warm visit. A returning visitor pays a round trip for each, and should pay none.',
  follows: NOT_LOADED,
  wasmOnly: true,
  causes: {
    ...loaderCauses,
    unknown: {
      says: 'The warm visit asked the server about binaries that it already had',
      fix: 'Look for a script that clears caches or replaces the loading of boot resources, and for a Clear-Site-Data header.',
    },
  },
  needs: { load: warmLoad, statuses: recorded('wire-status') },
  judge(_, { load }) {
    return refetched(load)
      .filter(({ request }) => request.wireStatus === 304)
      .map(({ file, request }) => ({
        cause: loaderCause(load, request, file) ?? 'unknown',
        url: file.url,
        seen: '304 on the warm visit',
      }));
  },
});
