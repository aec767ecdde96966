import type { Visit, WorkerLife } from '../visit.js';

export const wasActivated = ({ states }: WorkerLife): boolean => states.includes('activated');

/** A new worker is installed, and waits for the old tabs to close. */
export const hasWaitingWorker = (visit: Visit | undefined): boolean =>
  visit?.workers.some(({ states }) => states.at(-1) === 'installed') ?? false;
