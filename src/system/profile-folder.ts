import { join } from 'node:path';
import { cp, mkdir, statfs } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { createTemporaryFolder } from './processes/temporary-folder.js';
import { folderSharedWithSnap } from './snap.js';
import { BootlensError, messageOf } from '../util/errors.js';
import { formatBytes } from '../util/format.js';

/** With fewer free bytes than this, the browser silently drops cache entries and downloads. */
const ROOM_NEEDED = 100e6;
const ELSEWHERE = 'point TEMP or TMPDIR at another folder';

/** An empty browser profile, in a place that this browser's program can see. */
export async function createProfile(program: string): Promise<string> {
  const parent = await folderSharedWithSnap(program);
  try {
    if (parent) await mkdir(parent, { recursive: true });
    return await createTemporaryFolder(parent);
  } catch (error) {
    const way = parent ? 'the browser is a snap, so name another with --browser' : ELSEWHERE;
    throw new BootlensError(`Can't make a browser profile (${messageOf(error)}); ${way}.`);
  }
}

/** A sentence for the user, if the disk that holds the profiles is all but full. */
export async function lackOfRoom(): Promise<string | undefined> {
  const free = await statfs(tmpdir()).then(
    ({ bavail, bsize }) => bavail * bsize,
    () => Infinity,
  );
  return free < ROOM_NEEDED
    ? `The disk is full: ${tmpdir()}, which holds the browser's profile, had ${formatBytes(free)} left. Make room, or ${ELSEWHERE}.`
    : undefined;
}

/** Copies what a site has left in a Chromium profile. The rest is locks, sockets and the browser's own downloads. */
export const copyProfile = (from: string, to: string): Promise<void> =>
  cp(join(from, 'Default'), join(to, 'Default'), { recursive: true });
