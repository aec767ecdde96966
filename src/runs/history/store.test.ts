import { execFile } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { currentRevision } from './revision.js';
import { appendHistory, readHistory } from './store.js';

const folder = mkdtempSync(join(tmpdir(), 'history-'));
afterAll(() => rmSync(folder, { recursive: true }));

const entry = (commit) => ({
  schemaVersion: 1,
  startedAt: '2026-01-01T00:00:00.000Z',
  command: 'check',
  verdict: 'pass',
  commit,
  branch: 'ä'.repeat(5000),
  deployments: [],
});
const commitsIn = (path) => readHistory(path).entries.map(({ commit }) => commit);

test('parallel processes lose nothing', async () => {
  const path = join(folder, 'new/parallel.jsonl');
  const script = `const { appendHistory } = await import(${JSON.stringify(new URL('store.ts', import.meta.url))});
    for (let n = 0; n < 50; n++) await appendHistory(${JSON.stringify(path)}, { ...${JSON.stringify(entry(''))}, commit: process.pid + '-' + n });`;
  await Promise.all(
    [1, 2, 3].map(() =>
      promisify(execFile)(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script]),
    ),
  );
  expect(new Set(commitsIn(path)).size).toBe(150);
  expect(readHistory(path).damaged).toEqual([]);
});

test('half a line from a killed process costs only itself', async () => {
  const path = join(folder, 'torn.jsonl');
  const half = JSON.stringify(entry('killed')).slice(0, 200);
  await appendHistory(path, entry('a'));
  appendFileSync(path, half);
  await appendHistory(path, entry('b'));
  // The kill came between another writer's look at the end of the file and its write.
  appendFileSync(path, `${half}${JSON.stringify(entry('c'))}\n`);
  expect(commitsIn(path)).toEqual(['a', 'b', 'c']);
  expect(readHistory(path).damaged).toEqual([2, 4]);
});

test('a file that PowerShell saved again is read and continued', async () => {
  const path = join(folder, 'utf16.jsonl');
  writeFileSync(path, Buffer.from(`\ufeff${JSON.stringify(entry('a'))}\r\n`, 'utf16le'));
  await appendHistory(path, entry('b'));
  expect(commitsIn(path)).toEqual(['a', 'b']);
  expect(readFileSync(path, 'utf16le').split('\n')).toHaveLength(3);
});

test.each([
  readFileSync('fixtures/stored/v1/run.json', 'utf8'),
  '{\n  // A config.\n  "runs": 3,\n}',
  '# Notes\n\nDeploy on Friday.\n',
  'a,b\r\n1,2\r\n',
  '{"level":"info"}\n{"level":"warn"}\n',
  '42',
  '\x00\x01PK',
  `# Notes\n${JSON.stringify(entry('a'))}\n`,
])('another file (%#) is not appended to', async (content) => {
  const path = join(folder, 'other.json');
  writeFileSync(path, content);
  await expect(appendHistory(path, entry('a'))).rejects.toThrow(/is no history/);
  expect(readFileSync(path, 'utf8')).toBe(content);
});

test.each(['', '\r\n', '[]', '{"schemaVersion":1,"sta'])('a file with only %j in it is continued', async (content) => {
  const path = join(folder, 'seeded.jsonl');
  writeFileSync(path, content);
  await appendHistory(path, entry('a'));
  expect(commitsIn(path)).toEqual(['a']);
});

test('a history with a stray line before its entries is continued', async () => {
  const path = join(folder, 'merged.jsonl');
  writeFileSync(path, ['<<<<<<< HEAD', ...['a', 'b'].map((commit) => JSON.stringify(entry(commit)))].join('\n'));
  await appendHistory(path, entry('c'));
  expect(commitsIn(path)).toEqual(['a', 'b', 'c']);
});

test('a newer version is refused by name', async () => {
  const path = join(folder, 'newer.jsonl');
  await appendHistory(path, { ...entry('a'), schemaVersion: 2 });
  expect(() => readHistory(path)).toThrow(/Line 1 .* schema version 2/);
});

test('the revision comes from the CI’s variables', async () => {
  expect(await currentRevision({ GITHUB_SHA: 'abc', GITHUB_HEAD_REF: 'fix', GITHUB_REF_NAME: '7/merge' })).toEqual({
    commit: 'abc',
    branch: 'fix',
  });
  expect(await currentRevision({ BUILD_SOURCEVERSION: 'def', BUILD_SOURCEBRANCH: 'refs/heads/a/b' })).toEqual({
    commit: 'def',
    branch: 'a/b',
  });
});
