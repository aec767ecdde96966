import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { FileOnDisk } from './folder.js';

const highWaterMark = 512 * 1024;

export function accepts(request: IncomingMessage, encoding: string): boolean {
  const offers = String(request.headers['accept-encoding'] ?? '').split(',');
  return offers.some((offer) => new RegExp(`^\\s*${encoding}\\s*(;\\s*q=(?!0(\\.0*)?\\s*$).*)?$`, 'i').test(offer));
}

/** Gives `sha256-…` of files, and remembers each for as long as it looks the same. */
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

export interface Delivery {
  file: FileOnDisk;
  status: number;
  /** With lower-case names. */
  headers: OutgoingHttpHeaders;
  gzip?: boolean;
}

export async function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  { file, status, headers, gzip }: Delivery,
): Promise<void> {
  const stated = Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));
  if (status === 200 && headers.etag && request.headers['if-none-match']?.includes(headers.etag)) {
    return void response
      .writeHead(304, Object.fromEntries(Object.entries(stated).filter(([name]) => !name.startsWith('content-'))))
      .end();
  }
  response.writeHead(status, {
    ...stated,
    ...(gzip ? { 'content-encoding': 'gzip' } : { 'content-length': file.size }),
  });
  if (request.method === 'HEAD') response.end();
  else
    await pipeline([
      createReadStream(file.path, { highWaterMark }),
      ...(gzip ? [createGzip({ level: 1 })] : []),
      response,
    ]);
}
