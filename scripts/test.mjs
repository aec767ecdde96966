// Runs one tier of the tests. Further arguments go to Playwright: "npm run test:all -- pwa" picks specs by name.
import { node, setUp } from './setup.mjs';

/** Each tier holds the one before it. A spec joins a tier by its tag. */
const tiers = {
  quick: { unitTests: true, specs: ['--grep', '@quick'] },
  core: { unitTests: true, specs: ['--grep', '@quick|@core'] },
  all: { unitTests: true, specs: [] },
  // CI runs this after "core", so that the two together are "all".
  rest: { unitTests: false, specs: ['--grep-invert', '@quick|@core'] },
};

const [name, ...more] = process.argv.slice(2);
const [, tier] = Object.entries(tiers).find(([key]) => key === name) ?? [];
if (!tier) throw new Error(`Name a tier: ${Object.keys(tiers).join(', ')}.`);

setUp();
// Each tier prepares only the apps that it uses. Specs that are picked by name prepare theirs when they ask for them.
process.env.TEST_TIER = more.length > 0 ? 'quick' : name === 'rest' ? 'all' : name;
// Two unit tests do more in the full tier: one fetches the vendors' parsers, and one generates more configs.
node(['node_modules/vitest/vitest.mjs', 'run', ...(tier.unitTests ? [] : ['vendor-parsers', 'fix/guarantees'])]);
node(['node_modules/@playwright/test/cli.js', 'test', ...tier.specs, ...more]);
