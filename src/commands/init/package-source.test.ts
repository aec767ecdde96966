import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installedFrom } from './package-source.js';

test.each([
  ['git+ssh://git@git.test/team/bootlens.git#abc', 'git+ssh://git@git.test/team/bootlens.git#abc'],
  ['git+https://me:token@git.test/bootlens.git#abc', 'git+https://git.test/bootlens.git#abc'],
  ['https://feed.test/bootlens/-/bootlens-0.1.0.tgz', 'https://feed.test/bootlens/-/bootlens-0.1.0.tgz'],
  ['file:tools/bootlens-0.1.0.tgz', expect.stringMatching(/^file:.*\/tools\/bootlens-0\.1\.0\.tgz$/)],
  [undefined, undefined],
])('a copy from %s is installed from %s', (resolved, expected) => {
  const project = mkdtempSync(join(tmpdir(), 'source-'));
  mkdirSync(join(project, 'node_modules'));
  writeFileSync(
    join(project, 'node_modules/.package-lock.json'),
    JSON.stringify({ packages: { 'node_modules/bootlens': { resolved } } }),
  );
  expect(installedFrom(join(project, 'node_modules/bootlens'))).toEqual(expected);
  rmSync(project, { recursive: true });
});
