import { WebSocket } from 'undici';
import { z } from 'zod';
import { eventSchema, type BidiEvent } from './events.js';

const packetSchema = z.union([
  z.object({ type: z.literal('success'), id: z.number(), result: z.unknown() }),
  z.object({ type: z.literal('error'), id: z.number(), message: z.string() }),
  eventSchema,
]);

/** A connection that speaks WebDriver BiDi. */
export class Bidi {
  connected = true;
  private lastId = 0;
  private readonly pending = new Map<number, { resolve: (result: unknown) => void; reject: (error: Error) => void }>();
  private readonly listeners = new Set<(event: BidiEvent) => void>();

  private constructor(private readonly socket: WebSocket) {
    socket.addEventListener('message', ({ data }) => this.receive(String(data)));
    socket.addEventListener('close', () => {
      this.connected = false;
      for (const { reject } of this.pending.values()) reject(new Error('Firefox has gone'));
    });
  }

  static connect(url: string): Promise<Bidi> {
    const socket = new WebSocket(url);
    return new Promise((resolve, reject) => {
      socket.addEventListener('open', () => resolve(new Bidi(socket)));
      socket.addEventListener('error', () => reject(new Error('it refused the connection')));
    });
  }

  private receive(text: string): void {
    // Events that bootlens has no use for do not pass the schema.
    const packet = packetSchema.safeParse(JSON.parse(text)).data;
    if (!packet) return;
    if ('method' in packet) return this.listeners.forEach((listener) => listener(packet));
    const caller = this.pending.get(packet.id);
    this.pending.delete(packet.id);
    if (packet.type === 'success') caller?.resolve(packet.result);
    else caller?.reject(new Error(packet.message));
  }

  send(method: string, params: object = {}): Promise<unknown> {
    if (!this.connected) return Promise.reject(new Error('Firefox has gone'));
    const id = ++this.lastId;
    this.socket.send(JSON.stringify({ id, method, params }));
    return new Promise((resolve, reject) => this.pending.set(id, { resolve, reject }));
  }

  /** Returns a function that ends the listening. */
  listen(listener: (event: BidiEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}
