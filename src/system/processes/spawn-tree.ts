import { type ChildProcess, spawn, type SpawnOptions, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { runningProcesses } from './process-table.js';

const GRACE_MS = 3000;
const onWindows = process.platform === 'win32';

export interface SpawnedTree {
  child: ChildProcess;
  /** Ends the command, and every process that it has started. */
  end(): Promise<void>;
}

function send(target: number, signal: NodeJS.Signals): void {
  try {
    process.kill(target, signal);
  } catch {
    // It has already ended.
  }
}

async function endGroupAndStrays(group: number, mark: string): Promise<void> {
  // A process that was found through its parent has to be remembered, since the parent may end first.
  let members = new Set<number>();
  /** Finds the members anew, and gives those that a signal to the group does not reach. */
  function findStrays(): number[] {
    const all = runningProcesses(mark);
    const found = new Set(all.filter((each) => each.group === group || each.isMarked || members.has(each.pid)));
    for (const { pid } of found) for (const each of all) if (each.parent === pid) found.add(each);
    members = new Set([...found].map(({ pid }) => pid));
    return [...found].filter((each) => each.group !== group).map(({ pid }) => pid);
  }
  // A container's client needs the gentle signal, to pass it on.
  let strays = findStrays();
  for (const target of [-group, ...strays]) send(target, 'SIGTERM');
  for (const deadline = Date.now() + GRACE_MS; members.size > 0 && Date.now() < deadline; strays = findStrays())
    await sleep(20);
  for (const target of [-group, ...strays]) send(target, 'SIGKILL');
}

/**
 * Starts a command in a process group of its own. A daemon leaves both that group and its parent, so the command also gets
 * a variable with a name of its own, which all its processes inherit.
 */
export function spawnTree(command: string, args: string[], options: Omit<SpawnOptions, 'env'>): SpawnedTree {
  const mark = `BOOTLENS_TREE_${randomBytes(8).toString('hex')}`;
  const child = spawn(command, args, { ...options, detached: !onWindows, env: { ...process.env, [mark]: '1' } });
  async function end(): Promise<void> {
    if (child.pid === undefined) return;
    if (!onWindows) return endGroupAndStrays(child.pid, mark);
    // The id of a process that has ended may be another's by now.
    if (child.exitCode === null) spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'], { windowsHide: true });
  }
  return { child, end };
}
