import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { withMachineLock } from './machine-lock.js';

test('timed work overlaps with nothing, and a dead process holds up no one', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'turns-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, `1-${spawnSync(process.execPath, ['-e', '']).pid}-0-alone`), '');
  const running = [];
  const company = [];
  const work = (mode) => async () => {
    running.push(mode);
    for (let turn = 0; turn < 200; turn++) {
      company.push([...running]);
      await setImmediate();
    }
    running.splice(running.indexOf(mode), 1);
  };
  await Promise.all(
    ['alone', 'shared', 'alone', 'shared', 'shared', 'alone'].map((mode) => withMachineLock(mode, work(mode), folder)),
  );
  expect(company).toHaveLength(1200);
  expect(company.filter((modes) => modes.includes('alone') && modes.length > 1)).toEqual([]);
  expect(readdirSync(folder)).toEqual([]);
});

test('a left-over file expires, although its process id is in use again', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'turns-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const leftOver = join(folder, `1-${process.ppid}-0-alone`);
  writeFileSync(leftOver, '');
  utimesSync(leftOver, new Date(), new Date(Date.now() - 60_000));
  expect(await withMachineLock('shared', async () => readdirSync(folder).length, folder)).toBe(1);
});

test('shared work runs side by side, and work that throws gives up its turn', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'turns-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const inner = () => withMachineLock('shared', () => Promise.reject(new Error('it ran')), folder);
  await expect(withMachineLock('shared', inner, folder)).rejects.toThrow('it ran');
  expect(readdirSync(folder)).toEqual([]);
});
