import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Duplex, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '../../util/errors.js';
import type { Handler, SocketHandler } from './listen.js';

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
  /** The upstream is told the proxy's own host, so that the addresses that it writes into a page lead back here. */
  keepsHost?: boolean;
}

const moved = (path: string, from: string, to: string): string =>
  path.startsWith(from) ? to + path.slice(from.length) : path;

/** A request as the upstream gets it. */
function onward(
  request: IncomingMessage,
  { origin, base, shownAt, keepsHost }: Upstream,
): { url: string; headers: Record<string, string> } {
  const front = `${'encrypted' in request.socket ? 'https' : 'http'}://${request.headers.host}`;
  const asked = Object.entries(request.headers).filter(
    ([name]) => !HOP_BY_HOP.includes(name) || (keepsHost && name === 'host'),
  );
  return {
    url: origin + moved(request.url ?? '/', shownAt, base),
    headers: Object.fromEntries(
      asked.map(([name, value]) => [name, keepsHost ? String(value) : String(value).replace(front, origin)]),
    ),
  };
}

/** Joins a WebSocket of the browser to one of the upstream. */
export function socketsTo(
  upstream: Upstream,
  connect: (url: string, headers: Record<string, string>) => Promise<{ headers: IncomingHttpHeaders; socket: Duplex }>,
): SocketHandler {
  return async (request, socket) => {
    if (!request.url?.startsWith('/')) throw new Error('The request names no path.');
    const { url, headers } = onward(request, upstream);
    const answer = await connect(url, headers);
    const lines = Object.entries(answer.headers).flatMap(([name, values]) =>
      [values ?? []].flat().map((value) => `${name}: ${value}\r\n`),
    );
    socket.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join('')}\r\n`);
    // A socket ends by being closed, which is no fault.
    await pipeline(socket, answer.socket, socket).catch(() => undefined);
    for (const each of [socket, answer.socket]) each.destroy();
  };
}

/** Passes on the upstream's status, headers and raw bytes. Only what names its origin is changed. */
export function proxyTo(upstream: Upstream, send: Send): Handler {
  const { origin, base, shownAt } = upstream;
  return async (request, response) => {
    // A request target without a leading slash would become part of the upstream's host name.
    if (!request.url?.startsWith('/')) return void response.writeHead(400).end();
    const { url, headers } = onward(request, upstream);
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
