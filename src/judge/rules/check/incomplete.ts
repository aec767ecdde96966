import { visitOf } from '../../../model/evidence/requests.js';
import { limits } from '../../../model/limits.js';
import type { Site } from '../../../model/run.js';
import { originOf, sameOrigin } from '../../../util/url.js';
import { NOT_LOADED } from '../causality.js';
import { diagnose } from '../integrity/diagnose.js';
import { isDeclared, isThirdParty } from '../integrity/file-facts.js';
import { defineRule, type Hit } from '../rule.js';

function gapsInVisits({ visits, folder, server, markup }: Site): Hit<'requests' | 'foreign-base'>[] {
  const flooded = visits.find(({ requestsDropped }) => requestsDropped);
  const astray = (folder ?? server) && markup && !sameOrigin(markup.baseUrl, markup.url);
  return [
    ...(flooded
      ? [{ cause: 'requests', seen: `the ${flooded.kind} visit made more than ${limits.requestsPerVisit}` } as const]
      : []),
    ...(astray
      ? [{ cause: 'foreign-base', seen: `the page took its files from ${originOf(markup.baseUrl)}` } as const]
      : []),
  ];
}

export const checkIncomplete = defineRule({
  id: 'check/incomplete',
  severity: 'error',
  about: "Some evidence could not be gathered. The site may be healthy, but it can't pass on evidence that is missing.",
  follows: [...NOT_LOADED, 'boot/failed'],
  causes: {
    sweep: {
      says: 'bootlens could not fetch these files to verify them',
      fix: "The evidence has each reason. Let this machine through the host's rate limit or bot protection, or raise --timeout.",
    },
    requests: {
      says: 'Not every request was recorded',
      fix: 'Find the code that makes requests in a loop.',
    },
    'foreign-base': {
      says: 'The page did not use the folder, so the folder was not checked',
      fix: 'A script or a stale index.html.br sets a <base href> with a host that index.html does not name. Write it into index.html, or use a path.',
    },
    'cache-storage': {
      says: 'Cache Storage could not be read',
      fix: 'Run the check again, with another browser (--browser) if this repeats.',
    },
  },
  // Missing evidence is what this rule reports.
  needs: {},
  judge(site) {
    const unfetched = [...diagnose(site)].flatMap(([file, diagnosis]): Hit<'sweep'>[] => {
      const matters =
        file.published !== undefined || (isDeclared(file) && !isThirdParty(file, site) && file.need !== 'optional');
      return diagnosis.state === 'not-checked' && matters && file.kind !== 'page'
        ? [{ cause: 'sweep', url: file.url, seen: diagnosis.seen }]
        : [];
    });
    const unread = visitOf(site, 'warm')?.cacheStorageError;
    const matters = site.manifest.status === 'read' && site.manifest.bootCache === 'cache-storage';
    const gaps = [...unfetched, ...gapsInVisits(site)];
    return unread && matters ? [...gaps, { cause: 'cache-storage', seen: unread }] : gaps;
  },
});
