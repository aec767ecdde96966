import { visitOf } from '../../model/requests.js';
import { diagnose } from '../integrity/diagnose.js';
import { isDeclared, isThirdParty } from '../integrity/file-facts.js';
import { defineRule, type Hit } from '../rule.js';

export const checkIncomplete = defineRule({
  id: 'check/incomplete',
  severity: 'error',
  about: 'Some evidence could not be gathered. That says nothing against the site, but it is no pass either.',
  follows: 'url',
  causes: {
    sweep: {
      says: 'bootlens could not fetch these files to verify them',
      fix: "The evidence has each reason. Let this machine through the host's rate limit or bot protection, or raise --timeout.",
    },
    'cache-storage': {
      says: 'Cache Storage could not be read',
      fix: 'Run the check again, with another browser (--browser) if this repeats.',
    },
  },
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
    return unread && matters ? [...unfetched, { cause: 'cache-storage', seen: unread }] : unfetched;
  },
});
