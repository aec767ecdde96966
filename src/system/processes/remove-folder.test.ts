import { rm } from 'node:fs/promises';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { removeTemporaryFolder } from './temporary-folder.js';

vi.mock('node:fs/promises');
vi.mock('node:timers/promises', () => ({ setTimeout: (ms) => new Promise((done) => setTimeout(done, ms)) }));
beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const BUSY = Object.assign(new Error('resource busy or locked'), { code: 'EBUSY' });

async function notesOfRemoval() {
  const notes = [];
  const removal = removeTemporaryFolder('profile', (note) => notes.push(note));
  await vi.advanceTimersByTimeAsync(10_000);
  await removal;
  return notes;
}

test('a file that is locked for a moment gives no note', async () => {
  vi.mocked(rm).mockRejectedValueOnce(BUSY).mockResolvedValue();
  expect(await notesOfRemoval()).toEqual([]);
});

test('a file that stays locked gives a note at the deadline', async () => {
  vi.mocked(rm).mockRejectedValue(BUSY);
  expect(await notesOfRemoval()).toEqual([expect.stringContaining('profile could not be removed (EBUSY)')]);
});

test('a disk that never answers gives a note at the deadline', async () => {
  vi.mocked(rm).mockReturnValue(new Promise(() => undefined));
  expect(await notesOfRemoval()).toEqual([expect.stringContaining('(it took too long)')]);
});
