import { createHash } from 'node:crypto';
import { Writable, type Readable, type Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { codeOf, messageOf } from '../model/errors.js';
import { limits } from '../model/limits.js';
import type { Answer } from '../model/site.js';
import type { Client } from './client.js';

export interface Download {
  answer: Answer;
  /** The decoded body: all of it up to the size that is examined, else its start. */
  bytes: Buffer;
  size: number;
  hashes: string[];
}

export interface Ask {
  url: string;
  accept: Answer['accept'];
  algorithms?: string[];
  /** An encoding that the page undoes itself. */
  packed?: string;
  isPage?: boolean;
}

const chunkSize = 256 * 1024;
const decoders: Record<string, (() => Transform) | undefined> = {
  br: () => createBrotliDecompress({ chunkSize }),
  gzip: () => createGunzip({ chunkSize }),
  'x-gzip': () => createGunzip({ chunkSize }),
  deflate: () => createInflate({ chunkSize }),
};

// As browsers offer them: a host that has no Brotli then answers with gzip, which saves a request.
const offers = { br: 'br, gzip', gzip: 'gzip', identity: 'identity' };

class TooLarge extends Error {}

/** Hashes a stream as it goes by, and keeps no more of it than can be examined. */
async function digest(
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

function stageOf(error: unknown, answered: boolean): NonNullable<Answer['error']>['stage'] {
  if (error instanceof TooLarge) return 'limit';
  if (error instanceof Error && error.name.includes('Timeout')) return 'timeout';
  if (!answered) return 'request';
  return /^(Z_|ERR_+ERROR_|ERR_BROTLI)/.test(codeOf(error) ?? '') ? 'decode' : 'transfer';
}

/** One GET. A failure is a fact about the site, and is returned rather than thrown. */
export async function download(client: Client, ask: Ask): Promise<Download> {
  const answer: Answer = { accept: ask.accept, status: null, headers: {}, wireBytes: 0 };
  try {
    const accept = ask.isPage ? 'text/html,*/*;q=0.8' : '*/*';
    const { url, status, headers, body } = await client.get(ask.url, { accept, 'accept-encoding': offers[ask.accept] });
    Object.assign(answer, { status, headers, ...(url !== ask.url && { redirectedTo: url }) });
    const declared = (headers['content-encoding'] ?? '')
      .toLowerCase()
      .split(/\s*,\s*/)
      .reverse();
    const packed = status === 200 && ask.packed && !/html/.test(headers['content-type'] ?? '') ? [ask.packed] : [];
    // A host may already have declared the .br file's own encoding.
    const digested = digest(
      body,
      declared.includes(packed[0] ?? '?') ? declared : [...declared, ...packed],
      ask.algorithms,
    );
    body.on('data', (chunk: Buffer) => (answer.wireBytes += chunk.length));
    return { answer, ...(await digested) };
  } catch (error) {
    client.signal?.throwIfAborted();
    const stage = stageOf(error, answer.status !== null);
    return failedDownload(ask, { stage, text: messageOf(error) || (codeOf(error) ?? 'failed') }, answer);
  }
}

export function failedDownload({ accept }: Ask, error: Answer['error'], soFar?: Answer): Download {
  return {
    answer: { accept, status: null, headers: {}, wireBytes: 0, ...soFar, error },
    bytes: Buffer.alloc(0),
    size: 0,
    hashes: [],
  };
}
