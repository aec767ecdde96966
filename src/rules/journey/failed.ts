import { defineRule, notApplicable } from '../rule.js';

export const journeyFailed = defineRule({
  id: 'journey/failed',
  severity: 'error',
  about: 'The journey named in the config threw or ran out of time, so what lies further along it was not checked.',
  quotes: true,
  causes: {
    threw: {
      says: 'The journey did not reach its end',
      fix: 'See the other findings and the screenshot. If the app is right, correct the journey.',
    },
  },
  judge({ visits }) {
    const made = visits.filter(({ journey }) => journey);
    if (made.length === 0) return notApplicable('no journey was run');
    return made.flatMap(({ kind, journey }) =>
      journey?.error ? [{ cause: 'threw', seen: `on the ${kind} visit, ${journey.error}` }] : [],
    );
  },
});
