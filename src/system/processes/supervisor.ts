// Runs one command for bootlens, and ends it with all its children when bootlens closes standard input. The system closes
// that pipe too when bootlens is killed, so no way out leaves the command running.
import { constants } from 'node:os';
import { spawnTree } from './spawn-tree.js';

const [mode, command = '', ...args] = process.argv.slice(2);
const tree = spawnTree(command, args, {
  shell: mode === 'shell',
  stdio: ['ignore', 1, 2],
  windowsHide: mode !== 'window',
});
const { child } = tree;

let ending: Promise<void> | undefined;
const end = (code: number) => void (ending ??= tree.end().then(() => process.exit(code)));

child.on('error', (error) => {
  console.error(`${command} could not be run: ${error.message}`);
  end(127);
});
child.on('exit', (code, signal) => end(code ?? 128 + (signal ? constants.signals[signal] : 0)));
process.stdin
  .on('close', () => end(0))
  .on('error', () => end(0))
  .resume();
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => end(0));
