import type { Run } from '../model/run.js';
import { BootlensError } from '../util/errors.js';

/** A scenario's signal was aborted. `run` has the evidence up to then, if there was any. */
export class InterruptedError extends Error {
  override name = 'AbortError';

  constructor(
    readonly run: Run | undefined,
    cause: unknown,
  ) {
    super('The run was interrupted.', { cause });
  }
}

/** No target could be checked. `run` has only the problems, so that a history and a dashboard still learn of the outage. */
export class NothingCheckedError extends BootlensError {
  constructor(readonly run: Run) {
    super(run.problems.map(({ message }) => message).join('\n'));
  }
}
