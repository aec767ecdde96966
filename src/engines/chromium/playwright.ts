import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { BrowserType } from '@playwright/test';

/** The core that @playwright/test uses, wherever the package manager has put it. The test runner around it is slow to load. */
function coreFolder(): string {
  const manifest = ['@playwright/test', 'playwright', 'playwright-core'].reduce(
    (from, name) => createRequire(from).resolve(`${name}/package.json`),
    import.meta.url,
  );
  return dirname(manifest);
}

export const playwrightCli = (): string => join(coreFolder(), 'cli.js');

/** Loading Playwright takes a while, so it is left until a browser is needed. */
export const playwrightChromium = (): BrowserType =>
  (createRequire(import.meta.url)(coreFolder()) as { chromium: BrowserType }).chromium;
