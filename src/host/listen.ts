import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { BootlensError, codeOf, messageOf } from '../util/errors.js';

export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export interface Listening {
  origin: string;
  port: number;
  close(): Promise<void>;
}

/** Serves on loopback only. Port 0 takes a free one. */
export async function listen(handler: Handler, port = 0, tls?: { key: string; cert: string }): Promise<Listening> {
  const server = tls ? createTlsServer(tls) : createServer();
  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    handler(request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else response.writeHead(500, { 'content-type': 'text/plain' }).end(messageOf(error));
    });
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
      await closed;
    },
  };
}
