import { defineRule } from '../rule.js';

export const notStarted = defineRule({
  id: 'server/not-started',
  severity: 'warning',
  servedOnly: true,
  about:
    "A hosted app's server could not be started, so its wwwroot was served as files. Its API and its own headers were not checked.",
  quotes: true,
  seesSamples: true,
  causes: {
    'served-as-files': {
      says: 'The server did not start, so only its files were checked',
      fix: 'Give the server what it lacks, such as a setting with --env. To check the files alone on purpose, name the wwwroot folder.',
    },
  },
  notApplicableIf: ({ server }) => !server && 'bootlens started no server for this site',
  // The server's own outcome is all that this rule reads.
  needs: {},
  judge({ server }) {
    if (server?.failure?.when !== 'start') return [];
    const { failure, exceptions } = server;
    const log = failure.text
      .split('\n')
      .slice(1)
      .map((line) => line.trim());
    const reason = exceptions.at(-1)?.text ?? log[0] ?? failure.text;
    return [reason, `it ${failure.text}`].map((seen, index) => ({
      cause: 'served-as-files' as const,
      seen,
      minor: index > 0,
    }));
  },
});
