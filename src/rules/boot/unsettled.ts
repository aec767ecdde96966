import { hasBooted, isOrdinary } from '../../model/requests.js';
import { defineRule, NO_BROWSER, notChecked } from '../rule.js';

export const unsettled = defineRule({
  id: 'boot/unsettled',
  severity: 'info',
  about: 'The app still had work in flight when --settle ran out, so what follows from that work was not seen.',
  quotes: true,
  timed: true,
  causes: {
    open: {
      says: 'The app had rendered, and was still waiting when bootlens stopped following it',
      fix: 'If this is a long poll, nothing. If it is a slow answer, raise --settle to see what the app does with it.',
    },
  },
  judge({ visits }) {
    if (visits.length === 0) return NO_BROWSER;
    const booted = visits.filter((visit) => hasBooted(visit) && isOrdinary(visit));
    if (booted.length === 0) return notChecked('the app did not boot');
    return booted.flatMap(({ boot }) => boot.waitingFor ?? []).map((seen) => ({ cause: 'open' as const, seen }));
  },
});
