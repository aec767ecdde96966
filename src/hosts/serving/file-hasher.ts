import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { FileOnDisk } from './folder.js';

const highWaterMark = 512 * 1024;

/** Gives `sha256-…` of files, and remembers each until its size or date changes. */
export function fileHasher(): (file: FileOnDisk) => Promise<string> {
  const known = new Map<string, Promise<string>>();
  const read = async (path: string) => {
    const hash = createHash('sha256');
    await pipeline(createReadStream(path, { highWaterMark }), hash);
    return `sha256-${hash.digest('base64')}`;
  };
  return (file) => {
    const key = `${file.path}:${file.size}:${file.modified.getTime()}`;
    const hash = known.get(key) ?? read(file.path);
    known.set(key, hash);
    return hash;
  };
}
