import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['{src,reporters,scripts}/**/*.test.ts'], testTimeout: 60_000 } });
