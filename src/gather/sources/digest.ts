import { createHash } from 'node:crypto';
import { Writable, type Readable, type Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { limits } from '../../model/limits.js';
import type { Download } from './file-source.js';

const chunkSize = 256 * 1024;
const decoders: Record<string, (() => Transform) | undefined> = {
  br: () => createBrotliDecompress({ chunkSize }),
  gzip: () => createGunzip({ chunkSize }),
  'x-gzip': () => createGunzip({ chunkSize }),
  deflate: () => createInflate({ chunkSize }),
};

export class TooLarge extends Error {}

/** Decodes and hashes a stream as it goes by, and keeps no more of it than can be examined. */
export async function digest(
  source: Readable,
  encodings: string[],
  algorithms: string[] = [],
): Promise<Omit<Download, 'answer'>> {
  const hashes = [...new Set(['sha256', ...algorithms])].map((name) => ({ name, hash: createHash(name) }));
  let chunks: Buffer[] = [];
  let size = 0;
  const sink = new Writable({
    write(chunk: Buffer, _, done) {
      size += chunk.length;
      for (const { hash } of hashes) hash.update(chunk);
      if (size <= limits.examinedBodyBytes) chunks.push(chunk);
      else chunks = chunks.slice(0, 1);
      done(size > limits.bodyBytes ? new TooLarge(`the body is larger than ${limits.bodyBytes / 1e6} MB`) : undefined);
    },
  });
  await pipeline([source, ...encodings.flatMap((encoding) => decoders[encoding]?.() ?? []), sink]);
  return {
    bytes: Buffer.concat(chunks),
    size,
    hashes: hashes.map(({ name, hash }) => `${name}-${hash.digest('base64')}`),
  };
}
