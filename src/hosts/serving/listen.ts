import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { BootlensError, codeOf, messageOf } from '../../util/errors.js';

export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Takes over the connection of a request for a WebSocket. */
export type SocketHandler = (request: IncomingMessage, socket: Duplex) => Promise<void>;

export interface Listening {
  origin: string;
  port: number;
  close(): Promise<void>;
}

/** Serves on loopback only. Port 0 takes a free one. */
export async function listen(
  handler: Handler,
  port = 0,
  tls?: { key: string; cert: string },
  onSocket?: SocketHandler,
): Promise<Listening> {
  const server = tls ? createTlsServer(tls) : createServer();
  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    handler(request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else response.writeHead(500, { 'content-type': 'text/plain' }).end(messageOf(error));
    });
  });
  const sockets = new Set<Duplex>();
  if (onSocket)
    server.on('upgrade', (request: IncomingMessage, socket: Duplex) => {
      sockets.add(socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket)));
      onSocket(request, socket).catch(() => socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n'));
    });
  // The browser reuses idle connections; closing one under it would fail a request at random.
  server.keepAliveTimeout = 0;
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const reason = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new BootlensError(`Can't serve on port ${port}: ${reason}. Choose another with --port.`);
  }
  const { port: taken } = server.address() as AddressInfo;
  return {
    origin: `${tls ? 'https' : 'http'}://127.0.0.1:${taken}`,
    port: taken,
    close: async () => {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}
