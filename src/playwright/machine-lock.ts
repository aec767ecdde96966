import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isAlive } from '../util/is-alive.js';
import { type Board, inTurn, type Mode, type Note } from './machine-lock-queue.js';

const POLL_MS = 100;
/** A process id is soon used again, so a file counts only while its owner keeps touching it. */
const RENEW_MS = 1000;
const EXPIRY_MS = 15_000;

const newId = (): string => `${process.pid}-${randomUUID().replaceAll('-', '')}`;

/** Each note is an empty file whose name says it all, so that nobody can read half a note. */
class FolderBoard implements Board {
  private readonly posted = new Set<string>();

  constructor(private readonly folder: string) {}

  async post(note: Note): Promise<void> {
    this.posted.add(this.pathOf(note));
    await mkdir(this.folder, { recursive: true });
    await writeFile(this.pathOf(note), '');
  }

  async remove(note: Note): Promise<void> {
    this.posted.delete(this.pathOf(note));
    await rm(this.pathOf(note), { force: true });
  }

  async read(): Promise<Note[]> {
    const notes = await Promise.all((await readdir(this.folder)).map((name) => this.livingNote(name)));
    return notes.filter((note) => note !== undefined);
  }

  pause(): Promise<void> {
    return sleep(POLL_MS);
  }

  async renew(): Promise<void> {
    await Promise.allSettled([...this.posted].map((path) => utimes(path, new Date(), new Date())));
  }

  private pathOf({ ticket, id, mode }: Note): string {
    return join(this.folder, `${ticket}-${id}-${mode}`);
  }

  /** Clears the file away if its owner is dead. */
  private async livingNote(name: string): Promise<Note | undefined> {
    const [, ticket, id, pid, mode] = /^(\d+)-((\d+)-\w+)-(alone|shared)$/.exec(name) ?? [];
    if (!id) return undefined;
    const note: Note = { ticket: Number(ticket), id, mode: mode === 'alone' ? 'alone' : 'shared' };
    const path = join(this.folder, name);
    if (this.posted.has(path)) return note;
    const untouchedMs = await stat(path).then(
      ({ mtimeMs }) => Math.abs(Date.now() - mtimeMs),
      () => 0,
    );
    if (isAlive(Number(pid)) && untouchedMs <= EXPIRY_MS) return note;
    await rm(path, { force: true });
    return undefined;
  }
}

/** Shares the machine between processes, in the order of arrival: timed work runs alone, and other work side by side. */
export async function withMachineLock<T>(
  mode: Mode,
  work: () => Promise<T>,
  folder = join(tmpdir(), `bootlens-turns-${process.getuid?.() ?? 'user'}`),
): Promise<T> {
  const board = new FolderBoard(folder);
  const renewing = setInterval(() => void board.renew(), RENEW_MS).unref();
  try {
    return await inTurn(board, mode, newId, work);
  } finally {
    clearInterval(renewing);
  }
}
