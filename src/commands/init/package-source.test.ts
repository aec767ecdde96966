import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installedFrom, sourceInPipeline } from './package-source.js';

test.each([
  ['git+ssh://git@git.test/team/bootlens.git#abc', 'git+ssh://git@git.test/team/bootlens.git#abc'],
  ['git+https://me:token@git.test/bootlens.git#abc', 'git+https://git.test/bootlens.git#abc'],
  ['https://feed.test/bootlens/-/bootlens-0.1.0.tgz', 'https://feed.test/bootlens/-/bootlens-0.1.0.tgz'],
  ['file:tools/bootlens-0.1.0.tgz', 'file:web/tools/bootlens-0.1.0.tgz'],
  ['file:../../bootlens-0.1.0.tgz', undefined],
  ['git+file:///clones/bootlens#abc', undefined],
  [undefined, undefined],
])('a copy from %s is installed from %s', (resolved, expected) => {
  const root = mkdtempSync(join(tmpdir(), 'source-'));
  const project = join(root, 'web');
  mkdirSync(join(project, 'node_modules'), { recursive: true });
  writeFileSync(
    join(project, 'node_modules/.package-lock.json'),
    JSON.stringify({ packages: { 'node_modules/bootlens': { resolved } } }),
  );
  const source = installedFrom(root, join(project, 'node_modules/bootlens'));
  expect(source && sourceInPipeline(source, root)).toEqual(expected);
  rmSync(root, { recursive: true });
});
