import { access, constants, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { BootlensError, codeOf, messageOf } from '../../util/errors.js';

const reasons: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than this system allows',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  EEXIST: 'it is a file, not a folder',
  ENOTDIR: 'part of the path is a file',
  EISDIR: 'it is a folder',
};

export const cannotWrite = (path: string, error: unknown): BootlensError =>
  new BootlensError(`Can't write to ${path}: ${reasons[codeOf(error) ?? ''] ?? messageOf(error)}.`);

/** Writes a file whole or not at all, so that no reader finds half of it. */
export async function writeAtomically(path: string, content: string | Buffer): Promise<void> {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    await writeFile(temporary, content);
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw cannotWrite(path, error);
  }
}

async function startOf(path: string): Promise<string | undefined> {
  const file = await open(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
  if (!file) return undefined;
  const { buffer, bytesRead } = await file.read({ length: 1024 }).finally(() => file.close());
  return buffer.toString('utf8', 0, bytesRead);
}

export interface OutputFile {
  file: string;
  /** Matches the start of a file of this kind that bootlens wrote. */
  signature: RegExp;
}

/** Fails before the work, not after it, and never lets a report replace somebody else's file. */
export async function prepareOutput(folder: string, files: OutputFile[]): Promise<string> {
  const full = resolve(folder);
  try {
    await mkdir(full, { recursive: true });
    await access(full, constants.W_OK);
    for (const { file, signature } of files) {
      const start = await startOf(join(full, file));
      if (start && !signature.test(start))
        throw new Error(`this command did not write the ${file} in it, and will not replace it. Choose another --out`);
    }
    return full;
  } catch (error) {
    throw cannotWrite(folder, error);
  }
}
