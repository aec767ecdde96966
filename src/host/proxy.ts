import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '../util/errors.js';
import type { Handler } from './listen.js';

/** Makes one exchange, and neither follows a redirect nor decodes the body. */
export type Send = (
  url: string,
  request: { method: string; headers: Record<string, string>; body?: Buffer },
) => Promise<{ statusCode: number; headers: IncomingHttpHeaders; body: Readable }>;

const HOP_BY_HOP = [
  'host',
  'connection',
  'keep-alive',
  'transfer-encoding',
  'upgrade',
  'te',
  'trailer',
  'expect',
  'proxy-authorization',
  'proxy-connection',
];

export interface Upstream {
  origin: string;
  /** The app's path there, and the path at which the proxy shows it. */
  base: string;
  shownAt: string;
}

/** Passes on the upstream's status, headers and raw bytes. Only what names its origin is changed. */
export function proxyTo({ origin, base, shownAt }: Upstream, send: Send): Handler {
  const moved = (path: string, from: string, to: string) =>
    path.startsWith(from) ? to + path.slice(from.length) : path;
  return async (request, response) => {
    // A request target without a leading slash would become part of the upstream's host name.
    if (!request.url?.startsWith('/')) return void response.writeHead(400).end();
    const front = `${'encrypted' in request.socket ? 'https' : 'http'}://${request.headers.host}`;
    const url = origin + moved(request.url, shownAt, base);
    const asked = Object.entries(request.headers).filter(([name]) => !HOP_BY_HOP.includes(name));
    const headers = Object.fromEntries(asked.map(([name, value]) => [name, String(value).replace(front, origin)]));
    const method = request.method ?? 'GET';
    const body = method === 'GET' || method === 'HEAD' ? undefined : await buffer(request);
    let answer: Awaited<ReturnType<Send>>;
    try {
      answer = await send(url, { method, headers, body });
    } catch (error) {
      return void response
        .writeHead(502, { 'content-type': 'text/plain' })
        .end(`bootlens could not reach ${origin}: ${messageOf(error)}`);
    }
    const kept = Object.fromEntries(Object.entries(answer.headers).filter(([name]) => !HOP_BY_HOP.includes(name)));
    const location =
      typeof kept.location === 'string' && URL.canParse(kept.location, url) ? new URL(kept.location, url) : undefined;
    if (location?.origin === origin)
      kept.location = moved(location.pathname, base, shownAt) + location.search + location.hash;
    if (kept['set-cookie'])
      kept['set-cookie'] = [kept['set-cookie']].flat().map((cookie) => cookie.replace(/;\s*domain=[^;]*/i, ''));
    await pipeline(answer.body, response.writeHead(answer.statusCode, kept));
  };
}
