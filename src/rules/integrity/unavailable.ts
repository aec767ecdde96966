import { defineRule, notChecked } from '../rule.js';

export const integrityUnavailable = defineRule({
  id: 'integrity/unavailable',
  severity: 'error',
  about: 'A file that the site declares is not served.',
  causes: {
    unknown: { says: 'The server does not deliver a declared file', fix: 'Deploy the whole published folder.' },
  },
  judge({ files, manifest }) {
    if (manifest.status !== 'read') return notChecked('no boot manifest was read');
    return files
      .filter(({ integrity, need }) => integrity.outcome === 'unavailable' && need !== 'optional')
      .map(({ url, answers, need }) => ({
        cause: 'unknown',
        url,
        seen: `HTTP ${answers[0]?.status}`,
        stopsBoot: need === 'boot',
      }));
  },
});
