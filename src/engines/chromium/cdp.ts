import connect from 'chrome-remote-interface';
import type { ProtocolMapping } from 'devtools-protocol/types/protocol-mapping.js';

type Commands = ProtocolMapping.Commands;
type Events = ProtocolMapping.Events;

export type CdpEvent = {
  [Name in keyof Events]: { method: Name; params: Events[Name][0]; sessionId?: string };
}[keyof Events];

type Client = Awaited<ReturnType<typeof connect>>;

/**
 * A DevTools connection of our own, beside Playwright's, which can't reach service workers.
 */
export class Cdp {
  connected = true;

  private constructor(private readonly client: Client) {
    client.on('disconnect', () => (this.connected = false));
  }

  static async connect(endpoint: string): Promise<Cdp> {
    // An empty protocol spares the download of one: all calls go through send().
    return new Cdp(await connect({ target: endpoint, protocol: { domains: [] } }));
  }

  send<Name extends keyof Commands>(
    method: Name,
    params?: Commands[Name]['paramsType'][0],
    sessionId?: string,
  ): Promise<Commands[Name]['returnType']> {
    return this.client.send(method, params ?? {}, sessionId || undefined) as Promise<Commands[Name]['returnType']>;
  }

  /** Hears the events of every session, until the returned function is called. */
  listen(listener: (event: CdpEvent) => void): () => void {
    this.client.on('event', listener);
    return () => this.client.off('event', listener);
  }

  async close(): Promise<void> {
    if (this.connected) await this.client.close();
  }
}
