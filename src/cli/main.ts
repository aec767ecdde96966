#!/usr/bin/env node
import { CommanderError } from 'commander';
import { BootlensError, codeOf } from '../model/errors.js';
import { createProgram } from './program.js';

const interruption = new AbortController();
// Scenarios stop at the signal and clean up; a second Ctrl-C must not cut that short.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => interruption.abort());

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    // The reader has gone, as with `| head`.
    if (codeOf(error) !== 'EPIPE') throw error;
  });
}

function exitCodeFor(error: unknown): number {
  if (interruption.signal.aborted) {
    console.error('bootlens: interrupted.');
    return 130;
  }
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof BootlensError) console.error(`bootlens: ${error.message.replace(/[^\P{Cc}\n\t]/gu, '')}`);
  else console.error('bootlens: an unexpected error; please report it.\n', error);
  return 2;
}

// Node's own code for a crash is 1, which here would mean that the site has a fault.
process.on('uncaughtException', (error) => process.exit(exitCodeFor(error)));

try {
  await createProgram(interruption.signal).parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
