import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import { Agent, request, type Dispatcher } from 'undici';
import { limits } from '../model/limits.js';
import { DEFAULT_TIMEOUT_MS, type Settings } from '../model/options.js';
import { isHttp, isLoopback, resolveUrl } from '../model/url.js';
import type { HttpHeaders } from '../model/visit.js';

export interface RawResponse {
  /** After redirects. */
  url: string;
  status: number;
  headers: HttpHeaders;
  /** As sent: nothing is decoded. */
  body: Dispatcher.ResponseData['body'];
}

const joined = (headers: Dispatcher.ResponseData['headers']): HttpHeaders =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value ?? ''].flat().join(', ')]));

/** HTTP outside the browser, under the same settings. It only ever sends GET. */
export class Client {
  private readonly agent: Dispatcher;

  constructor(
    private readonly settings: Settings,
    readonly signal?: AbortSignal,
  ) {
    const resolving: LookupFunction = (host, options, done) => lookup(settings.resolve?.[host] ?? host, options, done);
    this.agent = new Agent({ connect: { lookup: resolving }, autoSelectFamily: true });
  }

  async get(start: string, headers: HttpHeaders): Promise<RawResponse> {
    let url = start;
    for (let hop = 0; hop <= limits.redirects; hop++) {
      const { hostname } = new URL(url);
      if (!isHttp(url)) throw new Error(`refused to follow a redirect to ${new URL(url).protocol}`);
      if (this.settings.loopbackOnly && !isLoopback(this.settings.resolve?.[hostname] ?? hostname)) {
        throw new Error(`${hostname} is not this machine, and only loopback is allowed`);
      }
      const signals = [
        AbortSignal.timeout(Math.round(this.settings.timeout ?? DEFAULT_TIMEOUT_MS)),
        ...(this.signal ? [this.signal] : []),
      ];
      const response = await request(url, { dispatcher: this.agent, headers, signal: AbortSignal.any(signals) });
      const answer = { url, status: response.statusCode, headers: joined(response.headers), body: response.body };
      const next =
        [301, 302, 303, 307, 308].includes(answer.status) &&
        answer.headers.location &&
        resolveUrl(answer.headers.location, url);
      if (!next) return answer;
      await response.body.dump();
      url = next;
    }
    throw new Error(`more than ${limits.redirects} redirects`);
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
