import { fileNameOf } from '../../../util/url.js';
import { needWithReasons } from '../needs.js';
import { defineRule, Missing } from '../rule.js';
import { afterDeploy, notAnUpgrade } from './returns.js';

const everyAnswer = needWithReasons('answers for lazy files', ({ upgrade }) => {
  const [gap] = upgrade?.unanswered ?? [];
  return gap ? new Missing(`the request for ${fileNameOf(gap.url)} failed (${gap.error})`) : true;
});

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
  notApplicableIf: notAnUpgrade,
  needs: { found: afterDeploy },
  needsToPass: [everyAnswer],
  judge(_, { found }) {
    return found.upgrade.lost.map((file) => ({ cause: 'removed', ...file }));
  },
});
