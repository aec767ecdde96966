import { createReadStream } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { decodedPath } from '../../util/url.js';
import type { Host, HostAnswer } from './host.js';
import type { Handler } from './listen.js';

const highWaterMark = 512 * 1024;

async function sendAnswer(
  request: IncomingMessage,
  response: ServerResponse,
  { file, status, headers, gzip, text }: HostAnswer,
): Promise<void> {
  const stated = Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));
  if (!file) return void response.writeHead(status, stated).end(text);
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

/** Puts a host behind an HTTP server. */
export const handlerFor =
  (host: Host): Handler =>
  async (request, response) => {
    const { method = 'GET', url = '', headers } = request;
    const [path, query] = [decodedPath(url), /\?.*/.exec(url)?.[0] ?? ''];
    await sendAnswer(request, response, await host({ method, path, query, headers }));
  };
