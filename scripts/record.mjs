// Records the evidence in fixtures/recorded again. "npm run record -- -g pwa" picks recordings by name.
import { node, setUp } from './setup.mjs';

setUp();
node([
  'node_modules/@playwright/test/cli.js',
  'test',
  'recorded.spec',
  '--update-snapshots=all',
  ...process.argv.slice(2),
]);
