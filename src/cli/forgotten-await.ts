import { BootlensError, messageOf } from '../util/errors.js';
import { firstLine } from '../util/format.js';

/** bootlens awaits all its own Playwright calls, so one that fails with nobody waiting is a journey's. */
export function asForgottenAwait(error: unknown): BootlensError | undefined {
  const call = /^[a-z]\w*\.\w+(?=: )/.exec(firstLine(messageOf(error)))?.[0];
  const [, place] = /^\s+at (?:.*\()?(.*:\d+):\d+\)?$/m.exec(error instanceof Error ? (error.stack ?? '') : '') ?? [];
  return call && place
    ? new BootlensError(`The journey did not wait for ${call}(), at ${place}. Put "await" before it.`)
    : undefined;
}
