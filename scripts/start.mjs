import { join } from 'node:path';
import { node, root, setUp } from './setup.mjs';

setUp();
const args = process.argv.slice(2);
if (args.length === 0) node(['--import', 'tsx', 'scripts/demo.ts']);
else node([join(root, 'dist/src/cli/main.js'), ...args], { cwd: process.env.INIT_CWD ?? root });
