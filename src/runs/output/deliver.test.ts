import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { sampleRun } from '../../../reporters/runs.samples.js';
import { Destination } from './deliver.js';

const out = mkdtempSync(join(tmpdir(), 'deliver-'));
afterAll(() => rmSync(out, { recursive: true }));

test('a Lighthouse report replaces an earlier one, and no other file', async () => {
  const name = 'lighthouse-app-cold.html';
  const report = (score) => [{ name, content: `<title>Lighthouse Report</title>${score}` }];
  const destination = await Destination.prepare({ out });
  await destination.writeFiles(sampleRun(), report(1));
  await destination.writeFiles(sampleRun(), report(2));
  expect(readFileSync(join(out, name), 'utf8')).toMatch(/2$/);

  writeFileSync(join(out, name), 'my notes');
  await expect(destination.writeFiles(sampleRun(), report(3))).rejects.toThrow(/did not write the lighthouse-app/);
  expect(readFileSync(join(out, name), 'utf8')).toBe('my notes');
});
