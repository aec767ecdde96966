import { setTimeout as sleep } from 'node:timers/promises';
import type { Identity } from '../../model/access.js';
import type { Answer } from '../../model/site.js';
import { Client } from '../../system/http/client.js';
import type { SubjectPage } from '../subject.js';
import { download, failedDownload } from './download.js';
import type { Download, FileRequest, FileSource } from './file-source.js';

const RETRIES = 3;
const FIRST_PAUSE_MS = 500;
/** The most that all the pauses of one sweep may add up to. */
const PATIENCE_MS = 60_000;
/** After this many requests in a row that ran out of time, a host is left alone. */
const GIVE_UP_AFTER = 6;

function pauseAskedBy({ headers }: Answer): number {
  const value = headers['retry-after'] ?? '';
  return (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

/** Files over HTTP. When a server says that it is overloaded, all requests pause. */
export class HttpSource implements FileSource {
  private resumeAt = 0;
  private patience = PATIENCE_MS;
  private readonly timeouts = new Map<string, number>();

  constructor(private readonly client: Client) {}

  async fetch(request: FileRequest): Promise<Download> {
    const { host } = new URL(request.url);
    for (let attempt = 0; ; attempt++) {
      while (this.resumeAt > Date.now())
        await sleep(this.resumeAt - Date.now(), undefined, { signal: this.client.signal });
      const timeouts = () => this.timeouts.get(host) ?? 0;
      if (timeouts() >= GIVE_UP_AFTER)
        return failedDownload(request, { stage: 'timeout', text: 'not asked: the host had stopped answering' });
      const result = await download(this.client, request);
      const { status, error } = result.answer;
      this.timeouts.set(host, error?.stage === 'timeout' ? timeouts() + 1 : 0);
      const overloaded = (status === 429 || status === 503) && attempt < RETRIES;
      // A broken request is tried once more, since a kept-alive connection can close just as it is used.
      const dropped = (error?.stage === 'request' || error?.stage === 'transfer') && attempt === 0;
      if (!dropped && !(overloaded && this.pause(Math.max(pauseAskedBy(result.answer), FIRST_PAUSE_MS * 2 ** attempt))))
        return result;
    }
  }

  private pause(ms: number): boolean {
    const added = Math.max(0, Date.now() + ms - Math.max(this.resumeAt, Date.now()));
    if (added > this.patience) return false;
    this.patience -= added;
    this.resumeAt = Math.max(this.resumeAt, Date.now() + ms);
    return true;
  }
}

/** Lends a source that asks the target's host as the visitor with this identity would. */
export async function withHttpSource<T>(
  { settings, access }: SubjectPage,
  identity: Identity,
  signal: AbortSignal | undefined,
  use: (source: FileSource) => Promise<T>,
): Promise<T> {
  const client = new Client(settings, access, identity, signal);
  return use(new HttpSource(client)).finally(() => client.close());
}
