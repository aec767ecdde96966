import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These replace modules or variables, so each needs a process of its own. The others share theirs, which halves the time. */
const ISOLATED = ['credentials', 'one-time-code', 'remove-folder', 'temporary-folder'].map(
  (name) => `src/**/${name}.test.ts`,
);

export default defineConfig({
  test: {
    setupFiles: ['src/seed.samples.ts'],
    testTimeout: 60_000,
    maxWorkers: availableParallelism(),
    projects: [
      {
        extends: true,
        test: { name: 'shared', include: ['{src,reporters,scripts}/**/*.test.ts'], exclude: ISOLATED, isolate: false },
      },
      { extends: true, test: { name: 'isolated', include: ISOLATED } },
    ],
  },
});
