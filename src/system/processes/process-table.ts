import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

export interface RunningProcess {
  pid: number;
  parent: number;
  group: number;
  /** Whether its environment has the variable that was asked about. Only Linux tells. */
  isMarked: boolean;
}

/** A process may end while it is read, and another user's can't be read. */
function factsOf(pid: string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    return '';
  }
}

/** Each row has a process's id, state, parent and group. */
function rows(): string[][] {
  if (process.platform !== 'linux') {
    const { error, stdout } = spawnSync('ps', ['-A', '-o', 'pid=,state=,ppid=,pgid='], { encoding: 'utf8' });
    return error ? [] : stdout.split('\n').map((line) => line.trim().split(/\s+/));
  }
  return (
    readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name))
      // The program's name comes first, in brackets, and may hold anything.
      .map((pid) => [
        pid,
        ...factsOf(pid, 'stat')
          .replace(/^.*\) /s, '')
          .split(' '),
      ])
  );
}

/** The processes of a Linux or macOS machine, without those that have ended and only wait to be reaped. */
export function runningProcesses(variable: string): RunningProcess[] {
  return rows().flatMap(([pid = '', state, parent, group]) =>
    state && !state.startsWith('Z')
      ? {
          pid: Number(pid),
          parent: Number(parent),
          group: Number(group),
          isMarked: process.platform === 'linux' && factsOf(pid, 'environ').includes(`${variable}=`),
        }
      : [],
  );
}
