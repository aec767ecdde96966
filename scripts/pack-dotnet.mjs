import { node, root, setUp } from './setup.mjs';

setUp();
node(['--import', 'tsx', 'scripts/nuget/pack.ts', ...process.argv.slice(2)], {
  env: { ...process.env, INIT_CWD: process.env.INIT_CWD ?? root },
});
