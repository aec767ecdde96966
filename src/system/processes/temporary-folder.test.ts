import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { createTemporaryFolder, removeTemporaryFolder } from './temporary-folder.js';

const parent = mkdtempSync(join(tmpdir(), 'left-overs-'));
afterAll(() => {
  vi.unstubAllEnvs();
  rmSync(parent, { recursive: true });
});

function inAnotherProcess(code) {
  const script = `import * as folders from ${JSON.stringify(new URL('temporary-folder.ts', import.meta.url))}; ${code}`;
  const env = { ...process.env, TSX_DISABLE_CACHE: '1' };
  return execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script], { env }).toString();
}

test('a later run removes what an ended process has left, and nothing else', async () => {
  for (const name of ['TMPDIR', 'TEMP', 'TMP']) vi.stubEnv(name, parent);
  const live = await createTemporaryFolder();
  const left = basename(inAnotherProcess('process.stdout.write(await folders.createTemporaryFolder())'));
  writeFileSync(join(parent, left, 'Cookies'), '');
  const ofAnotherMachine = left.replace(/-./, '-z');
  for (const name of ['bootlens-report', ofAnotherMachine]) mkdirSync(join(parent, name));
  const link = left.replace(/.{6}$/, 'linked');
  symlinkSync(join(parent, 'bootlens-report'), join(parent, link), 'junction');

  inAnotherProcess('await folders.removeTemporaryFolder(await folders.createTemporaryFolder())');
  const ours = () => readdirSync(parent).filter((name) => name.startsWith('bootlens-'));
  expect(ours().sort()).toEqual([basename(live), 'bootlens-report', ofAnotherMachine, link].sort());
  await removeTemporaryFolder(live);
  expect(ours()).not.toContain(basename(live));
});
