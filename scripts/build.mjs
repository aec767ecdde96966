import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { node, root } from './setup.mjs';

rmSync(join(root, 'dist'), { recursive: true, force: true });
node(['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']);
chmodSync(join(root, 'dist/src/cli/main.js'), 0o755);
