import { fileNameOf } from '../../model/url.js';
import { defineRule, isSkip, notChecked } from '../rule.js';
import { returnsOf } from './returns.js';

export const openTab = defineRule({
  id: 'upgrade/open-tab',
  severity: 'warning',
  about:
    'A tab that is still on the old build would ask for a lazy assembly or a module that the deploy has removed or replaced.',
  causes: {
    removed: {
      says: 'A tab still on the old build will fail when it needs a file that the deploy took away',
      fix: "Leave the previous build's fingerprinted files on the host for a while, or catch the failed load and reload the page.",
    },
  },
  judge(site) {
    const found = returnsOf(site);
    if (isSkip(found)) return found;
    const { lost, unanswered: [gap] = [] } = found.upgrade;
    if (gap && lost.length === 0) return notChecked(`the request for ${fileNameOf(gap.url)} failed (${gap.error})`);
    return lost.map((file) => ({ cause: 'removed', ...file }));
  },
});
