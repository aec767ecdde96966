import { defineRule, notChecked } from '../rule.js';

export const integrityMismatch = defineRule({
  id: 'integrity/mismatch',
  severity: 'error',
  about: 'A file is not the one that the site declares.',
  causes: {
    unknown: {
      says: 'The content does not match its hash',
      fix: 'Publish into an empty folder and deploy all of it again.',
    },
  },
  judge({ files, visits, manifest }) {
    if (manifest.status !== 'read') return notChecked('no boot manifest was read');
    return files
      .filter(({ integrity }) => integrity.outcome === 'mismatch')
      .map(({ url, claims, answers, integrity, need }) => ({
        cause: 'unknown',
        url,
        seen: 'another hash',
        expected: claims[0]?.hash,
        actual: answers[0]?.body?.hashes[0],
        severity: integrity.enforced ? 'error' : 'warning',
        stopsBoot: need === 'boot' && visits.some(({ boot }) => boot.outcome !== 'ready'),
      }));
  },
});
