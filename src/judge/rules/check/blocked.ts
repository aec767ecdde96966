import { crashesOf } from '../../../dotnet/crashes.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { hasBooted } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { Visit } from '../../../model/visit.js';
import { blockedScriptBehind } from '../assets/blocked-script.js';
import { failedToLoad } from '../boot/failure.js';
import { anyVisit } from '../needs.js';
import { wasBlocked } from '../own-doing.js';
import { defineRule, type Hit } from '../rule.js';

type Cause = 'loopback-only';

function hitsIn(visit: Visit, site: Site): Hit<Cause>[] {
  const texts = [...crashesOf(visit), ...visit.messages, ...visit.interop].map(({ text }) => text);
  const culprits = texts.map((text) => ({ text, script: blockedScriptBehind(text, visit, site) }));
  const crashes = crashesOf(visit).map(({ text }) => text);
  // api/failed speaks of the requests of .NET code, and boot/ending of the pages.
  const blocked = visit.requests.filter(
    (request) =>
      wasBlocked(site, request) &&
      !request.fromDotnet &&
      request.type !== 'document' &&
      request.by !== 'service-worker',
  );
  return blocked.map((request) => {
    const { url } = request;
    const following = culprits.filter(({ script }) => script === request).map(({ text }) => text);
    const broke = following.some((text) => crashes.includes(text));
    const stopsBoot = !hasBooted(visit) && (broke || (isLoaderUrl(url) && failedToLoad(visit)));
    return {
      cause: 'loopback-only',
      url,
      seen: broke ? 'it was blocked, and the app then failed for lack of it' : 'it was blocked',
      leadsTo: { urls: [url], texts: following },
      isOurs: true,
      stopsBoot,
      severity: stopsBoot ? 'error' : broke ? 'warning' : 'info',
    };
  });
}

export const checkBlocked = defineRule({
  id: 'check/blocked',
  severity: 'warning',
  about:
    'The page asked for files of other hosts, and --loopback-only refused them. That is not a fault of the site. It is a note where the app did without them, a warning where it then failed, and an error where it could not boot.',
  seesSamples: true,
  causes: {
    'loopback-only': {
      says: '--loopback-only kept the page from files of other hosts',
      fix: 'The site needs no change. To check it with these files, leave out --loopback-only.',
    },
  },
  needs: { visits: anyVisit },
  judge: (site, { visits }) => visits.filter(({ kind }) => kind !== 'offline').flatMap((visit) => hitsIn(visit, site)),
});
