import type { Run } from './run.js';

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
