import { node, setUp } from './setup.mjs';

setUp();
node(['node_modules/vitest/vitest.mjs', 'run']);
node(['node_modules/@playwright/test/cli.js', 'test', ...process.argv.slice(2)]);
