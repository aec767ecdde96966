// Runs one command for bootlens, and ends it with all its children when bootlens closes standard input. The system closes
// that pipe too when bootlens is killed, so no way out leaves the command running.
import { spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

const GRACE_MS = 3000;
const onWindows = process.platform === 'win32';

const [mode, command = '', ...args] = process.argv.slice(2);
const child = spawn(command, args, {
  shell: mode === 'shell',
  detached: !onWindows,
  stdio: ['ignore', 1, 2],
  windowsHide: mode !== 'window',
});

/** Tells whether any process of the command's group was left to get the signal. */
function signalGroup(signal: NodeJS.Signals | 0): boolean {
  try {
    return child.pid !== undefined && process.kill(-child.pid, signal);
  } catch {
    return false;
  }
}

let ending: Promise<void> | undefined;

async function endTree(): Promise<void> {
  if (onWindows) {
    if (child.exitCode === null) spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'], { windowsHide: true });
    return;
  }
  // A container's client needs the gentle signal, to pass it on.
  const deadline = Date.now() + GRACE_MS;
  signalGroup('SIGTERM');
  while (signalGroup(0) && Date.now() < deadline) await sleep(20);
  signalGroup('SIGKILL');
}

const end = (code: number) => void (ending ??= endTree().then(() => process.exit(code)));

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
