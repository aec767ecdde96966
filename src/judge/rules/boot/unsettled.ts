import { anyVisit, bootedVisits, recorded } from '../needs.js';
import { defineRule } from '../rule.js';

export const unsettled = defineRule({
  id: 'boot/unsettled',
  severity: 'info',
  about: 'The app still had work in flight when --settle ran out, so what follows from that work was not seen.',
  quotes: true,
  seesSamples: true,
  causes: {
    open: {
      says: 'The app had rendered, and was still waiting when bootlens stopped following it',
      fix: 'If this is a long poll, no change is needed. If it is a slow answer, raise --settle to see what the app does with it.',
    },
  },
  needs: { visits: anyVisit, booted: bootedVisits, initiators: recorded('initiators') },
  judge(_, { booted }) {
    return booted.flatMap(({ boot }) => boot.waitingFor ?? []).map((seen) => ({ cause: 'open' as const, seen }));
  },
});
