import { globalOf, missedScriptIn } from '../../../dotnet/scripts.js';
import type { Site } from '../../../model/run.js';
import type { RequestRecord, Visit } from '../../../model/visit.js';
import { wasBlocked } from '../own-doing.js';
import { isNamedLike, suspectFor } from './suspect-script.js';

/** Scripts that no app needs in order to work, so that a blocked one excuses nothing. */
const TRACKERS =
  /googletagmanager|google-analytics|googlesyndication|doubleclick|clarity\.ms|cloudflareinsights|plausible|hotjar|umami|goatcounter|statcounter|facebook\.net|mc\.yandex|hm\.baidu/i;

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
