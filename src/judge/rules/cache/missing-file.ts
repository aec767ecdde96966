import { describeCaching, freshnessOf, SHORT_LIFETIME_SECONDS } from '../../../model/evidence/freshness.js';
import { pathOf } from '../../../util/url.js';
import { need } from '../needs.js';
import { defineRule } from '../rule.js';

const LET_IT_404 = 'Let the host answer 404 for a missing file in _framework and _content, ahead of its fallback.';

export const missingFile = defineRule({
  id: 'cache/missing-file',
  severity: 'warning',
  servedOnly: true,
  about:
    'bootlens asks for one fingerprinted file that no build has, as a visitor does who arrives in the middle of a deploy. If browsers may keep that answer, the visitor stays broken after the file is there.',
  quotes: true,
  causes: {
    'cached-page': {
      says: 'Browsers keep the page under the name of a missing file, so one visit during a deploy can break the app for that visitor for good',
      fix: LET_IT_404,
      remedy: 'missing-files',
    },
    'cached-error': {
      says: 'Browsers keep the error for a missing file, so one visit during a deploy can break the app for that visitor for good',
      fix: 'Send the long Cache-Control with successful answers only.',
      advise: ({ host }) => host === 'nginx' && 'Take "always" off the add_header line that sets Cache-Control.',
    },
    page: {
      says: 'The host answers a missing file with the page, so a broken deploy shows as an integrity error and not as a 404',
      fix: LET_IT_404,
      remedy: 'missing-files',
    },
  },
  notApplicableIf: ({ app }) => app.kind === 'unknown' && 'the page is no .NET app',
  needs: {
    answer: need(
      'missing file',
      'the host was not asked for a missing file, or gave no answer',
      ({ missingFile: answer }) => typeof answer?.status === 'number' && answer,
    ),
  },
  judge(_, { answer: { url, status, headers, isPage } }) {
    const { basis, seconds } = freshnessOf(headers);
    // A browser makes up a lifetime only for a successful answer.
    const isKept = basis === 'heuristic' ? isPage : seconds > SHORT_LIFETIME_SECONDS;
    const seen = `${pathOf(url)} gave HTTP ${status}${isPage ? ' with a page' : ''}; ${describeCaching(headers)}`;
    const hit = { url, seen, facts: { status: status ?? undefined } };
    if (isKept && (isPage || (status ?? 0) >= 400)) return [{ ...hit, cause: isPage ? 'cached-page' : 'cached-error' }];
    return isPage ? [{ ...hit, cause: 'page', severity: 'info' }] : [];
  },
});
