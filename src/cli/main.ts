#!/usr/bin/env node
import { CommanderError } from 'commander';
import { BootlensError, codeOf } from '../util/errors.js';
import { inertLines } from '../util/printable.js';
import { asForgottenAwait } from './forgotten-await.js';
import { createProgram } from './program.js';

const interruption = new AbortController();
// Scenarios stop at the signal and clean up; a second Ctrl-C must not cut that short.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => interruption.abort());

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    // EPIPE means that the program which reads our output has ended, as with `| head`.
    if (codeOf(error) !== 'EPIPE') throw error;
  });
}

const CLEAN_UP_MS = 30_000;
let crashed = false;

function explain(error: unknown): void {
  if (error instanceof BootlensError) console.error(`bootlens: ${inertLines(error.message)}`);
  else console.error('bootlens: an unexpected error; please report it.\n', error);
}

function exitCodeFor(error: unknown): number {
  if (crashed) return 2;
  if (interruption.signal.aborted) {
    console.error('bootlens: interrupted.');
    return 130;
  }
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  explain(error);
  return 2;
}

// The run is stopped as by Ctrl-C, so that its evidence is kept and its profile removed.
process.on('uncaughtException', (error) => {
  // After an interrupt, calls that are under way fail as the browser closes. Those errors are expected.
  if (interruption.signal.aborted) return;
  crashed = true;
  explain(asForgottenAwait(error) ?? error);
  interruption.abort();
  setTimeout(() => process.exit(), CLEAN_UP_MS).unref();
  // The exit code is 2 whatever the run goes on to find: 0 would be a false pass, and 1 would blame the site.
  process.on('exit', () => (process.exitCode = 2));
});

try {
  await createProgram(interruption.signal).parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}

// A timer or a connection that a journey, a config or Lighthouse left open must not hold the job.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write('', flushed))),
);
process.exit();
