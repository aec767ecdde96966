import { once } from 'node:events';
import { request as send, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import type { Host } from './host.js';

/** A host that asks a real server on loopback, and passes its answer on as it is. */
export const forwardingHost =
  (origin: string): Host =>
  async ({ method, path, query, headers }) => {
    const address = origin + encodeURI(path.toWellFormed()).replace(/[?#]/g, encodeURIComponent) + query;
    const { 'content-length': length, connection, ...asked } = headers;
    const [answer] = (await once(send(address, { method, headers: asked, agent: false }).end(), 'response')) as [
      IncomingMessage,
    ];
    const { connection: own, 'transfer-encoding': chunked, ...stated } = answer.headers;
    return { status: answer.statusCode ?? 502, headers: stated, text: await buffer(answer) };
  };
