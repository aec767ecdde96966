import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const OUTPUT_READ = 1_000_000;
const onWindows = process.platform === 'win32';

export interface CommandResult {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** The end of what it printed, on both streams. */
  output: string;
}

function endWithChildren({ pid }: ChildProcess): void {
  if (!pid) return;
  try {
    if (onWindows) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
    else process.kill(-pid);
  } catch {
    // The process has already ended.
  }
}

async function endOf(log: FileHandle): Promise<string> {
  const { size } = await log.stat();
  const length = Math.min(size, OUTPUT_READ);
  const { buffer, bytesRead } = await log.read(Buffer.alloc(length), 0, length, size - length);
  return buffer.toString('utf8', 0, bytesRead);
}

/** Waits for the shell alone: a restarted server or an MSBuild node may outlive it. */
export async function runInShell(command: string, interruption: AbortSignal | undefined): Promise<CommandResult> {
  interruption?.throwIfAborted();
  // A file, since a pipe would break under such a process when bootlens ends.
  const path = join(tmpdir(), `bootlens-${randomUUID()}.log`);
  const log = await open(path, 'wx+', 0o600);
  try {
    // The shell gets a process group of its own, so that an interrupt can end its children too.
    const shell = spawn(command, { shell: true, detached: !onWindows, stdio: ['ignore', log.fd, log.fd] });
    await once(shell, 'exit', { signal: interruption }).catch((error: unknown) => {
      endWithChildren(shell);
      // A command that ignores the signal must not keep bootlens from ending.
      shell.unref();
      throw error;
    });
    return { code: shell.exitCode, signal: shell.signalCode, output: await endOf(log) };
  } finally {
    await log.close();
    await rm(path, { force: true });
  }
}
