import { setTimeout as sleep } from 'node:timers/promises';
import { kindOfBody } from '../dotnet/formats.js';
import type { Answer } from '../model/site.js';
import type { LoadedText } from '../model/visit.js';
import type { Client } from './client.js';
import { download, failedDownload, type Ask, type Download } from './download.js';

const RETRIES = 3;
const FIRST_PAUSE_MS = 500;
/** All pauses of one sweep together. */
const PATIENCE_MS = 60_000;
/** After this many requests in a row that ran out of time, a host is left alone. */
const GIVE_UP_AFTER = 6;

function pauseAskedBy({ headers }: Answer): number {
  const value = headers['retry-after'] ?? '';
  return (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

/** Downloads gently: when a server says that it is overloaded, the whole sweep pauses. */
export class Fetcher {
  private resumeAt = 0;
  private patience = PATIENCE_MS;
  private readonly timeouts = new Map<string, number>();

  constructor(private readonly client: Client) {}

  async fetch(ask: Ask): Promise<Download> {
    const { host } = new URL(ask.url);
    for (let attempt = 0; ; attempt++) {
      while (this.resumeAt > Date.now())
        await sleep(this.resumeAt - Date.now(), undefined, { signal: this.client.signal });
      const timeouts = () => this.timeouts.get(host) ?? 0;
      if (timeouts() >= GIVE_UP_AFTER)
        return failedDownload(ask, { stage: 'timeout', text: 'not asked: the host had stopped answering' });
      const result = await download(this.client, ask);
      const { status, error } = result.answer;
      this.timeouts.set(host, error?.stage === 'timeout' ? timeouts() + 1 : 0);
      const overloaded = (status === 429 || status === 503) && attempt < RETRIES;
      // A kept-alive connection can close just as it is used.
      const dropped = (error?.stage === 'request' || error?.stage === 'transfer') && attempt === 0;
      if (!dropped && !(overloaded && this.pause(Math.max(pauseAskedBy(result.answer), FIRST_PAUSE_MS * 2 ** attempt))))
        return result;
    }
  }

  /** A script or manifest, if the server has one there. */
  async text(url: string): Promise<LoadedText | undefined> {
    const { answer, bytes } = await this.fetch({ url, accept: 'br' });
    return answer.status === 200 && !answer.error && kindOfBody(bytes) !== 'html'
      ? { url, type: 'script', body: bytes }
      : undefined;
  }

  private pause(ms: number): boolean {
    const added = Math.max(0, Date.now() + ms - Math.max(this.resumeAt, Date.now()));
    if (added > this.patience) return false;
    this.patience -= added;
    this.resumeAt = Math.max(this.resumeAt, Date.now() + ms);
    return true;
  }
}
