import { once } from 'node:events';
import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { spawnTree } from '../../system/processes/spawn-tree.js';
import { createTemporaryFolder, removeTemporaryFolder } from '../../system/processes/temporary-folder.js';

const OUTPUT_READ = 1_000_000;

export interface CommandResult {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** The end of what it printed, on both streams. */
  output: string;
}

async function endOf(log: FileHandle): Promise<string> {
  const { size } = await log.stat();
  const length = Math.min(size, OUTPUT_READ);
  const { buffer, bytesRead } = await log.read(Buffer.alloc(length), 0, length, size - length);
  return buffer.toString('utf8', 0, bytesRead);
}

/** Waits for the shell alone: a restarted server or an MSBuild node may outlive it. */
export async function runInShell(
  command: string,
  interruption: AbortSignal | undefined,
  onNote?: (text: string) => void,
): Promise<CommandResult> {
  interruption?.throwIfAborted();
  const folder = await createTemporaryFolder();
  let log: FileHandle | undefined;
  try {
    // A file, since a pipe would break under such a process when bootlens ends.
    log = await open(join(folder, 'deploy.log'), 'wx+', 0o600);
    const tree = spawnTree(command, [], { shell: true, stdio: ['ignore', log.fd, log.fd] });
    const shell = tree.child;
    await once(shell, 'exit', { signal: interruption }).catch(async (error: unknown) => {
      await tree.end();
      // A command that can't be ended must not keep bootlens from ending.
      shell.unref();
      throw error;
    });
    return { code: shell.exitCode, signal: shell.signalCode, output: await endOf(log) };
  } finally {
    await log?.close();
    await removeTemporaryFolder(folder, onNote);
  }
}
