import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../util/errors.js';
import { attempt } from '../../util/wait.js';
import { readLines } from './read-lines.js';

const SUPERVISOR = fileURLToPath(new URL('supervisor.js', import.meta.url));
const LINES_KEPT = 5000;
/** A process that has escaped the tree may hold the output open, so its end is not waited for beyond this. */
const DRAIN_MS = 1000;

export interface Command {
  /** A program with its arguments, or one line for the system's shell. */
  run: string[] | string;
  cwd: string;
  env?: NodeJS.ProcessEnv;
  /** Windows would otherwise start it with its first window hidden. */
  hasWindow?: boolean;
}

export interface OutputLine {
  text: string;
  /** When it was printed, in milliseconds since 1970. */
  at: number;
}

export interface ProcessTree {
  /** The latest lines of both streams. */
  readonly lines: OutputLine[];
  /** Set once the command has ended by itself. */
  readonly exitCode: number | undefined;
  readonly ended: Promise<void>;
  stop(): Promise<void>;
}

/** Starts a command whose processes all end with stop(), with the command itself, or with bootlens. */
export function startTree({ run, cwd, env, hasWindow }: Command, onLine?: (text: string) => void): ProcessTree {
  const args = typeof run === 'string' ? ['shell', run] : [hasWindow ? 'window' : 'program', ...run];
  // The supervisor is detached, so that it outlives a bootlens that is killed with its process group.
  const supervisor = spawn(process.execPath, [SUPERVISOR, ...args], {
    cwd,
    env: { ...process.env, ...env },
    detached: true,
    windowsHide: true,
  });
  const lines: OutputLine[] = [];
  const keep = (text: string) => {
    if (lines.push({ text, at: Date.now() }) > LINES_KEPT) lines.shift();
    onLine?.(text);
  };
  const drained = Promise.all([supervisor.stdout, supervisor.stderr].map((input) => readLines(input, keep)));
  supervisor.stdin.on('error', () => undefined);

  let exitCode: number | undefined;
  let isStopped = false;
  const ended = once(supervisor, 'exit')
    .catch((error: unknown) => keep(messageOf(error)))
    .then(() => attempt(DRAIN_MS, drained))
    .then(() => {
      if (!isStopped) exitCode = supervisor.exitCode ?? 1;
      for (const stream of [supervisor.stdout, supervisor.stderr]) stream.destroy();
    });
  return {
    lines,
    ended,
    get exitCode() {
      return exitCode;
    },
    stop() {
      isStopped = true;
      supervisor.stdin.end();
      return ended;
    },
  };
}
