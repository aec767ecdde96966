import { lookup } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import { Agent, EnvHttpProxyAgent, request, type Dispatcher } from 'undici';
import { cookieHeaderFor, type Access, type Cookie } from '../model/access.js';
import { limits } from '../model/limits.js';
import { DEFAULT_TIMEOUT_MS, type Settings } from '../model/options.js';
import { isHttp, isLoopback, originOf, resolveUrl } from '../model/url.js';
import type { HttpHeaders } from '../model/visit.js';

export interface RawResponse {
  /** After redirects. */
  url: string;
  status: number;
  headers: HttpHeaders;
  /** As sent: nothing is decoded. */
  body: Dispatcher.ResponseData['body'];
}

/** What the browser's visit has to hand on, so that the host treats both alike. */
export interface Identity {
  userAgent?: string;
  cookies?: Cookie[];
  /** Where the page ended up, if the target redirects. */
  pageOrigin?: string;
}

const joined = (headers: Dispatcher.ResponseData['headers']): HttpHeaders =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value ?? ''].flat().join(', ')]));

const refusal = (host: string) => new Error(`${host} is not this machine, and only loopback is allowed`);

/** undici throws on a "%" in a proxy's password that starts no escape. */
const withEscapedLogin = (proxy: string): string => proxy.replace(/%(?![0-9a-f]{2})/gi, '%25');

/** HTTP outside the browser, under the same settings. */
export class Client {
  private readonly direct: Dispatcher;
  private readonly proxied: Dispatcher;

  constructor(
    private readonly settings: Settings,
    private readonly access: Access,
    private readonly identity: Identity = {},
    readonly signal?: AbortSignal,
  ) {
    const resolving: LookupFunction = (name, options, done) => {
      const host = settings.resolve?.[name] ?? name;
      if (settings.loopbackOnly && !isLoopback(host)) done(refusal(name), '');
      else lookup(host, options, done);
    };
    const tls = { rejectUnauthorized: !settings.insecure };
    const options = { connect: { ...tls, lookup: resolving }, autoSelectFamily: true };
    const { http = '', https = '', bypass } = access.proxies;
    const usable = (proxy: string) =>
      proxy && (!settings.loopbackOnly || isLoopback(new URL(proxy).hostname)) ? withEscapedLogin(proxy) : '';
    this.direct = new Agent(options);
    this.proxied =
      http || https
        ? new EnvHttpProxyAgent({
            ...options,
            requestTls: tls,
            proxyTunnel: false,
            httpProxy: usable(http),
            httpsProxy: usable(https),
            noProxy: bypass.join(),
          })
        : this.direct;
  }

  /** Credentials are decided for each hop, so that no redirect carries them to another origin. */
  private headersFor(url: string): HttpHeaders {
    const {
      userAgent = 'Mozilla/5.0',
      cookies = this.access.storageState?.cookies ?? [],
      pageOrigin = this.access.origin,
    } = this.identity;
    const origin = originOf(url);
    const cookie = origin === pageOrigin || origin === this.access.origin ? cookieHeaderFor(url, cookies) : '';
    return {
      'user-agent': `${userAgent} bootlens`,
      'accept-language': this.settings.locale ?? 'en-US',
      ...(cookie && { cookie }),
      ...(origin !== pageOrigin && origin !== this.access.origin && { origin: pageOrigin }),
      ...(origin === this.access.origin && this.access.headers),
    };
  }

  /** One exchange, with no redirect followed. */
  send(
    url: string,
    options: Pick<Dispatcher.RequestOptions, 'method' | 'body'> & { headers: HttpHeaders },
  ): Promise<Dispatcher.ResponseData> {
    const { hostname, protocol } = new URL(url);
    if (!isHttp(url)) throw new Error(`refused to follow a redirect to ${protocol}`);
    if (this.settings.loopbackOnly && isIP(hostname.replace(/^\[|\]$/g, '')) && !isLoopback(hostname))
      throw refusal(hostname);
    const timeout = AbortSignal.timeout(Math.round(this.settings.timeout ?? DEFAULT_TIMEOUT_MS));
    const signal = this.signal ? AbortSignal.any([timeout, this.signal]) : timeout;
    // Node 20 lets the collector take a timeout signal that only any() refers to.
    timeout.addEventListener('abort', () => timeout, { once: true });
    const proxy = protocol === 'https:' ? this.access.proxies.https : this.access.proxies.http;
    const dispatcher = proxy && !isLoopback(hostname) ? this.proxied : this.direct;
    return request(url, { ...options, headers: { ...this.headersFor(url), ...options.headers }, dispatcher, signal });
  }

  async get(start: string, headers: HttpHeaders): Promise<RawResponse> {
    let url = start;
    for (let hop = 0; hop <= limits.redirects; hop++) {
      const response = await this.send(url, { method: 'GET', headers });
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

  async close(): Promise<void> {
    await Promise.all([...new Set([this.direct, this.proxied])].map((agent) => agent.destroy()));
  }
}
