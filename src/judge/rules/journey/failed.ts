import { defineRule, notApplicable } from '../rule.js';

/** A message quotes one line, and Playwright says what it waited for further down. */
function withAwaitedFirst(error: string): string {
  const awaited = /^\s+- (waiting for .*)/m.exec(error)?.[1];
  return awaited ? error.replace(/\.?\n[^]*/, () => `, ${awaited}`) : error;
}

export const journeyFailed = defineRule({
  id: 'journey/failed',
  severity: 'error',
  about: 'The journey named in the config threw or ran out of time, so what lies further along it was not checked.',
  quotes: true,
  causes: {
    threw: {
      says: 'The journey did not reach its end',
      fix: 'If the screenshot and any other findings show that the app is right, correct the journey. It gets the page as its one argument, and page.goto() needs a full URL.',
    },
  },
  // A journey's own outcome is all that this rule reads.
  needs: {},
  judge({ visits }) {
    const made = visits.filter(({ journey }) => journey);
    if (made.length === 0) return notApplicable('no journey was run');
    return made.flatMap(({ kind, journey }) =>
      journey?.error ? [{ cause: 'threw', seen: `on the ${kind} visit, ${withAwaitedFirst(journey.error)}` }] : [],
    );
  },
});
