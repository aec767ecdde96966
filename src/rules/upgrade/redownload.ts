import { formatBytes } from '../../util/format.js';
import { recorded } from '../needs.js';
import { defineRule } from '../rule.js';
import { afterDeploy, notAnUpgrade } from './returns.js';

export const redownload = defineRule({
  id: 'upgrade/redownload',
  severity: 'warning',
  about: 'Binaries whose content did not change were downloaded again after the deploy.',
  causes: {
    unchanged: {
      says: 'Files with unchanged content were downloaded again',
      fix: 'Keep the boot cache on and the URLs stable: no version in the folder name or the query. A move to another .NET release does this once.',
    },
  },
  notApplicableIf: notAnUpgrade,
  needs: { found: afterDeploy, statuses: recorded('wire-status') },
  judge(_, { found }) {
    return found.upgrade.redownloaded.map(({ url, bytes }) => ({ cause: 'unchanged', url, seen: formatBytes(bytes) }));
  },
});
