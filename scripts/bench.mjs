import { node, setUp } from './setup.mjs';

setUp();
const [name = 'speed', ...args] = process.argv.slice(2);
node(['--import', 'tsx', `bench/${name}.ts`, ...args]);
