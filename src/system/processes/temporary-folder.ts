import { createHash } from 'node:crypto';
import { lstat, mkdtemp, readdir, readlink, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { isAlive } from '../../util/is-alive.js';
import { attempt } from '../../util/wait.js';
import { removeFolder } from './remove-folder.js';

/** How long the end of a run waits for the removal of what others have left. A later run goes on with the rest. */
const LEFT_OVERS_MS = 2000;

const sweeps = new Map<string, Promise<void>>();

/** A process id means something on one machine and in one container only, and those may share a temporary folder. */
async function prefixHere(): Promise<string> {
  const container = process.platform === 'linux' ? await readlink('/proc/self/ns/pid').catch(() => '') : '';
  return `bootlens-${createHash('sha256').update(`${hostname()} ${container}`).digest('hex').slice(0, 6)}`;
}

/** Removes this user's folders whose process has ended. */
async function removeLeftOvers(parent: string, prefix: string): Promise<void> {
  const pattern = new RegExp(`^${prefix}([\\da-z]{1,6})-[\\dA-Za-z]{6}$`);
  for (const name of await readdir(parent)) {
    const owner = pattern.exec(name)?.[1];
    if (owner === undefined || isAlive(parseInt(owner, 36))) continue;
    const path = join(parent, name);
    const stats = await lstat(path).catch(() => undefined);
    // Windows has no user ids, and gives each user a temporary folder.
    if (stats?.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid))
      await rm(path, { recursive: true, force: true }).catch(() => undefined);
  }
}

/**
 * Makes a folder whose name says which process owns it, so that even a half-removed one is recognised. The name is short,
 * since Chromium puts a socket below it. What killed runs have left is removed meanwhile.
 */
export async function createTemporaryFolder(parent = tmpdir()): Promise<string> {
  const prefix = await prefixHere();
  const folder = await mkdtemp(join(parent, `${prefix}${process.pid.toString(36)}-`));
  if (!sweeps.has(parent))
    sweeps.set(
      parent,
      removeLeftOvers(parent, prefix).catch(() => undefined),
    );
  return folder;
}

/** Never fails, and never waits beyond a deadline. `onNote` hears of a folder that stays. */
export async function removeTemporaryFolder(folder: string, onNote?: (text: string) => void): Promise<void> {
  const [reason] = await Promise.all([removeFolder(folder), attempt(LEFT_OVERS_MS, Promise.all(sweeps.values()))]);
  if (reason !== undefined)
    onNote?.(`The temporary folder ${folder} could not be removed (${reason}). A later run will try again.`);
}
