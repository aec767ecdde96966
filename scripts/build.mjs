import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { node, root } from './setup.mjs';

rmSync(join(root, 'dist'), { recursive: true, force: true });
// "npm run lint" checks the types.
node(['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json', '--noCheck']);
chmodSync(join(root, 'dist/src/cli/main.js'), 0o755);
