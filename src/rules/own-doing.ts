// What went wrong because of how bootlens made the visit. None of it is the site's fault.
import { blockerOf, networkErrorIn } from '../browser/error-texts.js';
import { globalOf, missedScriptIn } from '../dotnet/scripts.js';
import { MADE_UP_ORIGIN } from '../model/names.js';
import type { Site } from '../model/run.js';
import type { RequestRecord, Visit } from '../model/visit.js';
import { isLoopback, originOf } from '../util/url.js';
import { explainedCrashesOf, type ExplainedCrash } from './api/blame.js';
import { isNamedLike, suspectFor } from './assets/suspect-script.js';

/** Scripts that no app needs in order to work, so that a blocked one excuses nothing. */
const TRACKERS =
  /googletagmanager|google-analytics|googlesyndication|doubleclick|clarity\.ms|cloudflareinsights|plausible|hotjar|umami|goatcounter|statcounter|facebook\.net|mc\.yandex|hm\.baidu/i;

/** Whether --loopback-only kept a request from its host. */
export const wasBlocked = ({ loopbackOnly }: Site, request: RequestRecord): boolean =>
  !!loopbackOnly &&
  request.wireStatus === null &&
  request.error !== undefined &&
  request.source === 'failed' &&
  !blockerOf(request) &&
  !isLoopback(new URL(request.url).hostname) &&
  // A host that the browser was sent to on loopback, as with "resolve", gives other errors.
  networkErrorIn(request.error) !== 'refused';

/** Whether bootlens serves the site under an address of its own, which the site's back ends know nothing of. */
export const isAtOurAddress = ({ folder, server, upstream }: Site, pageUrl: string): boolean =>
  !!(folder ?? server ?? upstream) && (isLoopback(new URL(pageUrl).hostname) || originOf(pageUrl) === MADE_UP_ORIGIN);

/** The blocked script whose absence an error's text describes. Undefined if a script of the site's own should have done the job. */
export function blockedScriptBehind(text: string, visit: Visit, site: Site): RequestRecord | undefined {
  const missed = missedScriptIn(text);
  const blocked = missed ? visit.requests.filter((each) => each.type === 'script' && wasBlocked(site, each)) : [];
  if (!missed || blocked.length === 0) return undefined;
  const { module, global = '' } = missed;
  if (module) return blocked.find(({ url, askedBy }) => url === module || askedBy === module);

  const suspect = suspectFor(
    visit.interop.find(({ name }) => globalOf(name) === global) ?? { name: global },
    visit,
    site,
  );
  // A script of the site's own defines nothing if it has stopped at a global of the blocked one.
  const stumbled = visit.messages.some(
    (message) => message.kind === 'page-error' && message.url === suspect?.url && missedScriptIn(message.text)?.global,
  );
  if (suspect && !blocked.some(({ url }) => url === suspect.url) && !stumbled) return undefined;
  const named = blocked.find(({ url }) => isNamedLike(url, global.toLowerCase()));
  return named ?? blocked.find(({ url }) => !TRACKERS.test(url));
}

/** The crashes that a visitor of the deployed site would meet too: not those of a missing back end, or of a blocked script. */
export const visitorsCrashesOf = (visit: Visit, site: Site): ExplainedCrash[] =>
  explainedCrashesOf(visit, site).filter(
    ({ fault, text }) => fault?.cause !== 'no-back-end' && !blockedScriptBehind(text, visit, site),
  );
