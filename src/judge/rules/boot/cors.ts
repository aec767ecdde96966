import { corsObjectionIn, describeCors } from '../../../engines/error-texts.js';
import { isBinaryKind, isLoaderUrl } from '../../../dotnet/names.js';
import { addressOf } from '../../../model/evidence/files.js';
import { pageUrlOf, visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { RequestRecord, Visit } from '../../../model/visit.js';
import { originOf } from '../../../util/url.js';
import { explainedCrashesOf } from '../api/blame.js';
import { requestFaultsOf } from '../api/request-faults.js';
import { pageMarkup } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { adviseOnRefusal } from './cors-advice.js';
import { failedToLoad } from './failure.js';

type Cause = 'boot-file' | 'other-request';

const allowed = (headers: Record<string, string>): string =>
  `Access-Control-Allow-Origin is ${headers['access-control-allow-origin'] ?? 'missing'}`;

/** The requests for whose hosts api/failed speaks: those that the app died of, and those refused to a loopback origin. */
function toldByApiRule(visit: Visit, site: Site): RequestRecord[] {
  const fatal = explainedCrashesOf(visit, site).flatMap(({ fault }) => fault ?? []);
  const ours = requestFaultsOf(visit, site).filter(({ cause }) => cause === 'no-back-end');
  return [...fatal, ...ours].map(({ answer }) => answer);
}

export const cors = defineRule({
  id: 'boot/cors',
  severity: 'error',
  about: 'Another origin, such as a CDN, does not allow the page to read what it serves.',
  causes: {
    'boot-file': {
      says: 'Boot files come from another origin that does not allow this one',
      fix: 'Let that host send "Access-Control-Allow-Origin: *". The manifest and settings are fetched with credentials, so keep those on the page\'s own origin.',
      advise: adviseOnRefusal,
    },
    'other-request': {
      says: 'A request to another origin was refused for lack of CORS headers',
      fix: "Add the site's origin to the CORS policy of that host.",
      advise: adviseOnRefusal,
    },
  },
  needs: { markup: pageMarkup },
  judge(site) {
    const cold = visitOf(site, 'cold');
    const origin = originOf(pageUrlOf(site));
    const binaries = site.files.filter((file) => isBinaryKind(file.kind) && file.need !== 'optional');
    const addresses = new Set([...binaries, ...site.files.filter(({ kind }) => kind === 'settings')].map(addressOf));
    // An error page has no CORS headers either; its status is the cause then.
    const told = new Set(cold && toldByApiRule(cold, site).map(({ url }) => originOf(url)));
    const refused = (cold?.requests ?? []).filter(
      ({ corsError, wireStatus, url, fromDotnet }) =>
        corsError && (wireStatus ?? 0) < 400 && !(fromDotnet && told.has(originOf(url))),
    );
    const seenInBrowser = refused.map((request): Hit<Cause> => {
      const { url, corsError, responseHeaders } = request;
      const seen = corsObjectionIn(request)
        ? `it ${describeCors(request, origin)}`
        : `${corsError}; ${allowed(responseHeaders)}`;
      return addresses.has(url) || isLoaderUrl(url)
        ? { cause: 'boot-file', url, seen, stopsBoot: failedToLoad(cold) }
        : { cause: 'other-request', url, seen, severity: 'warning' };
    });
    const asked = new Set(cold?.requests.map(({ url }) => url));
    const notYetNeeded = binaries.flatMap((file): Hit<Cause>[] => {
      const [answer] = file.answers;
      const foreign =
        answer?.status === 200 &&
        !asked.has(addressOf(file)) &&
        originOf(answer.redirectedTo ?? addressOf(file)) !== origin;
      const open = ['*', origin].includes(answer?.headers['access-control-allow-origin'] ?? '');
      return foreign && !open ? [{ cause: 'boot-file', url: addressOf(file), seen: allowed(answer.headers) }] : [];
    });
    return [...seenInBrowser, ...notYetNeeded];
  },
});
