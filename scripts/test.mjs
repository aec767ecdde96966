// Runs one tier of the tests. Further arguments go to Playwright: "npm run test:all -- pwa" picks specs by name.
import { node, setUp } from './setup.mjs';

/** Each tier holds the one before it. A spec joins a tier by its tag. */
const tiers = {
  quick: { unitTests: true, specs: ['--grep', '@quick'] },
  core: { unitTests: true, specs: ['--grep', '@quick|@core'] },
  all: { unitTests: true, specs: [] },
  // CI runs this after "core". To save time it leaves out further cases of what others cover.
  rest: { unitTests: false, specs: ['--grep-invert', '@quick|@core|@exhaustive'] },
};

const [name, ...more] = process.argv.slice(2);
const [, tier] = Object.entries(tiers).find(([key]) => key === name) ?? [];
if (!tier) throw new Error(`Name a tier: ${Object.keys(tiers).join(', ')}.`);

setUp();
// The vendors' engines, the old browsers and .NET 11 are large, so only the tiers that use them fetch them.
if ((name === 'all' || name === 'rest') && more.length === 0) process.env.FULL_TIER = '1';
// Of the unit tests, only those against the vendors' parsers wait for the full tier.
node(['node_modules/vitest/vitest.mjs', 'run', ...(tier.unitTests ? [] : ['vendor-parsers'])]);
node(['node_modules/@playwright/test/cli.js', 'test', ...tier.specs, ...more]);
