import { once } from 'node:events';
import { request as send, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import type { Host } from './host.js';

/** A host that asks a real server on loopback, and passes its answer on. */
export const forwardingHost =
  (origin: string): Host =>
  async ({ method, path, query, headers }) => {
    const address = origin + encodeURI(path.toWellFormed()).replace(/[?#]/g, encodeURIComponent) + query;
    const { 'content-length': length, connection, ...asked } = headers;
    const [answer] = (await once(send(address, { method, headers: asked, agent: false }).end(), 'response')) as [
      IncomingMessage,
    ];
    const { connection: own, 'transfer-encoding': chunked, ...stated } = answer.headers;
    // The server's own origin in a redirect would lead past bootlens, and differs from one start of the server to the next.
    if (stated.location?.startsWith(`${origin}/`)) stated.location = stated.location.slice(origin.length);
    return { status: answer.statusCode ?? 502, headers: stated, text: await buffer(answer) };
  };
