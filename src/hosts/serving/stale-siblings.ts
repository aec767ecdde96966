import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip } from 'node:zlib';
import pLimit from 'p-limit';
import { pathsIn } from './folder.js';

/** The .br and .gz files below `root` that do not unpack to the file beside them. */
export async function staleSiblingsIn(root: string): Promise<Set<string>> {
  const paths = new Set(await pathsIn(root));
  const siblings = [...paths].filter((path) => /\.(br|gz)$/.test(path) && paths.has(path.slice(0, -3)));
  async function isStale(path: string): Promise<boolean> {
    const [packed, plain] = await Promise.all([readFile(join(root, path)), readFile(join(root, path.slice(0, -3)))]);
    // One chunk of the right size saves most of the time, and the limit keeps a damaged file from filling the memory.
    const options = { chunkSize: plain.length + 64, maxOutputLength: plain.length + 1 };
    const unpacking = path.endsWith('.br')
      ? promisify(brotliDecompress)(packed, options)
      : promisify(gunzip)(packed, options);
    return unpacking.then(
      (bytes) => !bytes.equals(plain),
      () => true,
    );
  }
  const verdicts = await pLimit(4).map(siblings, isStale);
  return new Set(siblings.filter((_, index) => verdicts[index]));
}
