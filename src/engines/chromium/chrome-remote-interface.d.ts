// The part of this package that cdp.ts uses. Its published types bring another version of the protocol.
declare module 'chrome-remote-interface' {
  import type { EventEmitter } from 'node:events';

  interface Client extends EventEmitter {
    send(method: string, params: unknown, sessionId?: string): Promise<unknown>;
    close(): Promise<void>;
  }

  export default function connect(options: { target: string; protocol: { domains: [] } }): Promise<Client>;
}
