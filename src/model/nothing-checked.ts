import { BootlensError } from './errors.js';
import type { Run } from './run.js';

/** No target could be checked. `run` has only the problems, so that a history and a dashboard still learn of the outage. */
export class NothingCheckedError extends BootlensError {
  constructor(readonly run: Run) {
    super(run.problems.map(({ message }) => message).join('\n'));
  }
}
