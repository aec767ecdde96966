import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['{src,reporters,scripts}/**/*.test.ts'], setupFiles: ['src/seed.samples.ts'], testTimeout: 60_000 },
});
