import { unlessAborted } from '../../util/wait.js';
import { type Command, startTree } from './process-tree.js';

export interface Ended {
  exitCode: number;
  lines: string[];
}

/** Runs a command until it ends. If the signal aborts first, its processes are stopped. */
export async function runToEnd(
  command: Command,
  signal?: AbortSignal,
  onLine?: (text: string) => void,
): Promise<Ended> {
  signal?.throwIfAborted();
  const tree = startTree(command, onLine);
  try {
    await unlessAborted(signal, tree.ended);
    return { exitCode: tree.exitCode ?? 1, lines: tree.lines.map(({ text }) => text) };
  } finally {
    await tree.stop();
  }
}
