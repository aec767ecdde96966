import { rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../../util/errors.js';
import { within } from '../../util/wait.js';

const REMOVAL_MS = 10_000;
const PAUSE_MS = 200;

/**
 * Removes a folder, and gives the reason if it is still there at the deadline. Windows holds on to files for a moment
 * after their process has gone. The retries of `rm` itself are not used: they multiply with each level of folders.
 */
export async function removeFolder(folder: string, deadlineMs = REMOVAL_MS): Promise<string | undefined> {
  let reason = 'it took too long';
  let isOver = false;
  async function keepTrying(): Promise<boolean> {
    for (; !isOver; await sleep(PAUSE_MS)) {
      try {
        await rm(folder, { recursive: true, force: true });
        return true;
      } catch (error) {
        reason = codeOf(error) ?? messageOf(error);
      }
    }
    return false;
  }
  const isGone = await within(deadlineMs, keepTrying());
  isOver = true;
  return isGone ? undefined : reason;
}
