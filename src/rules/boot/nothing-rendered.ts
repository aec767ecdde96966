import { formatMs } from '../../model/format.js';
import { isColdOrWarm } from '../../model/requests.js';
import { defineRule, NO_BROWSER, notChecked } from '../rule.js';

export const nothingRendered = defineRule({
  id: 'boot/nothing-rendered',
  severity: 'error',
  about: 'The runtime is up and no component appeared, although the page has been quiet for some seconds.',
  follows: 'boot',
  wasmOnly: true,
  causes: {
    unknown: {
      says: 'The runtime started, but no component was rendered',
      fix: 'Check that Program.cs adds a root component and reaches RunAsync(). If the app renders late or not at all by design, say what ready means with --ready.',
    },
  },
  judge({ visits }) {
    if (visits.length === 0) return NO_BROWSER;
    if (visits.every(({ boot }) => boot.runtimeMs === null)) return notChecked('the runtime did not start');
    return visits
      .filter((visit) => visit.boot.outcome === 'started' && isColdOrWarm(visit))
      .map(({ kind, boot }) => ({
        cause: 'unknown',
        seen: `on the ${kind} visit the runtime was up after ${formatMs(boot.runtimeMs)}`,
      }));
  },
});
