import {
  chmodSync,
  chownSync,
  linkSync,
  lstatSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { saveEdits } from './save.js';

function editOf(text = 'old and long\n') {
  const folder = mkdtempSync(join(tmpdir(), 'save-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const before = { name: '_headers', path: join(folder, '_headers'), text, encoding: 'utf-8' };
  if (text) writeFileSync(before.path, text);
  return { before, after: { ...before, text: 'new\n' }, path: before.path };
}
const textAt = (path) => readFileSync(path, 'utf8');

test.skipIf(process.platform === 'win32')('a file keeps its mode, its owner and its links', async () => {
  const { path, ...edit } = editOf();
  chmodSync(path, 0o600);
  if (process.getuid() === 0) chownSync(path, 1234, 1234);
  linkSync(path, `${path}.hard`);
  symlinkSync(path, `${path}.soft`);
  const { mode, uid, gid } = statSync(path);
  await saveEdits([{ ...edit, after: { ...edit.after, path: `${path}.soft` } }]);
  expect(statSync(path)).toMatchObject({ mode, uid, gid });
  expect(lstatSync(`${path}.soft`).isSymbolicLink()).toBe(true);
  expect([textAt(path), textAt(`${path}.hard`)]).toEqual(['new\n', 'new\n']);
});

test('a read-only file is refused', async () => {
  const edit = editOf();
  chmodSync(edit.path, 0o444);
  await expect(saveEdits([edit])).rejects.toThrow(/is read-only/);
  expect(textAt(edit.path)).toBe(edit.before.text);
});

test.each(['old\n', ''])(
  'a file that was saved meanwhile is not overwritten, and no other is written: %j',
  async (text) => {
    const [other, edit] = [editOf(), editOf(text)];
    writeFileSync(edit.path, 'theirs\n');
    await expect(saveEdits([other, edit])).rejects.toThrow(/was changed while bootlens was running/);
    expect([textAt(other.path), textAt(edit.path)]).toEqual([other.before.text, 'theirs\n']);
  },
);
