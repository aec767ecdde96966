// Writes a user's config files. Each is written in place, which keeps its mode, its owner, its links and its access list.
import { existsSync } from 'node:fs';
import { mkdir, open, stat, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { bytesOf, configFileOf } from '../../hosts/serving/config-files.js';
import { cannotWrite } from '../../runs/output/folder.js';
import { BootlensError } from '../../util/errors.js';
import type { Edit } from './outcome.js';

/** Throws if the file is there and is marked read-only, which also an administrator should take for a "no". */
export async function assertWritable(path: string): Promise<void> {
  const stats = await stat(path).catch(() => undefined);
  if (stats && (stats.mode & 0o222) === 0) throw new BootlensError(`${path} is read-only, so it was left as it is.`);
}

async function overwrite(file: FileHandle, bytes: Buffer): Promise<void> {
  for (let at = 0; at < bytes.length;) at += (await file.write(bytes, at, bytes.length - at, at)).bytesWritten;
  await file.truncate(bytes.length);
}

/** Writes all of the edits or none. A file that is no longer as it was read stops them all. */
export async function saveEdits(edits: Edit[]): Promise<void> {
  const held: { edit: Edit; file?: FileHandle; old: Buffer }[] = [];
  const touched: typeof held = [];
  let path = '';
  try {
    for (const edit of edits) {
      path = edit.after.path;
      await assertWritable(path);
      const file = existsSync(path) ? await open(path, 'r+') : undefined;
      const old = (await file?.readFile()) ?? Buffer.alloc(0);
      held.push({ edit, file, old });
      if (configFileOf(edit.before.name, path, old).text !== edit.before.text)
        throw new BootlensError(
          `${path} was changed while bootlens was running, so nothing was written. Run fix again.`,
        );
    }
    for (const each of held) {
      path = each.edit.after.path;
      await mkdir(dirname(path), { recursive: true });
      each.file ??= await open(path, 'w');
      touched.push(each);
      await overwrite(each.file, bytesOf(each.edit.after));
    }
  } catch (error) {
    await Promise.allSettled(touched.map(async ({ file, old }) => file && overwrite(file, old)));
    throw error instanceof BootlensError ? error : cannotWrite(path, error);
  } finally {
    await Promise.all(held.map(async ({ file }) => file?.close()));
  }
}
