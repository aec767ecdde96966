import { mkdir, readdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../util/errors.js';

const POLL_MS = 100;
/** A process id is soon used again, so a file counts only while its owner keeps touching it. */
const RENEW_MS = 1000;
const EXPIRY_MS = 15_000;
let asked = 0;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/**
 * Shares the machine between processes: timed work runs alone, and other work side by side.
 * Each announces itself with a file, and goes ahead only when it then sees no rival; the later of two rivals steps back.
 */
export async function withMachineLock<T>(
  mode: 'alone' | 'shared',
  work: () => Promise<T>,
  folder = join(tmpdir(), `bootlens-turns-${process.getuid?.() ?? 'user'}`),
): Promise<T> {
  await mkdir(folder, { recursive: true });
  const own = `${Date.now()}-${process.pid}-${asked++}-${mode}`;
  const withdraw = (name: string) => rm(join(folder, name), { force: true });
  async function rivals(): Promise<string[]> {
    const others = (await readdir(folder)).filter((name) => name !== own);
    const touchedAt = await Promise.all(
      others.map((name) =>
        stat(join(folder, name)).then(
          ({ mtimeMs }) => mtimeMs,
          () => Date.now(),
        ),
      ),
    );
    const dead = others.filter(
      (name, index) =>
        !isAlive(Number(name.split('-')[1])) || Math.abs(Date.now() - (touchedAt[index] ?? 0)) > EXPIRY_MS,
    );
    await Promise.all(dead.map(withdraw));
    return others.filter((name) => !dead.includes(name) && (mode === 'alone' || name.endsWith('alone')));
  }
  const renew = () => utimes(join(folder, own), new Date(), new Date()).catch(() => undefined);
  const renewing = setInterval(() => void renew(), RENEW_MS).unref();
  try {
    for (;;) {
      await writeFile(join(folder, own), '');
      const present = await rivals();
      if (present.length === 0) return await work();
      if (present.some((name) => name < own)) await withdraw(own);
      do await sleep(POLL_MS);
      while ((await rivals()).some((name) => name < own));
    }
  } finally {
    clearInterval(renewing);
    await withdraw(own);
  }
}
