// Records the cases that are new or have changed. "--all" records every case, and "-g pwa" picks cases by name.
import { node, setUp } from './setup.mjs';

const args = process.argv.slice(2);
process.env.RECORD = args.includes('--all') ? 'all' : 'changed';
setUp();
node(['node_modules/@playwright/test/cli.js', 'test', ...args.filter((arg) => arg !== '--all')]);
