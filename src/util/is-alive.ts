import { codeOf } from './errors.js';

/** Whether a process has this id. One that may not be signalled is another user's, and alive. */
export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
