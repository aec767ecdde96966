import { isIP } from 'node:net';
import { request, type Dispatcher } from 'undici';
import type { Access, Identity } from '../../model/access.js';
import { limits } from '../../model/limits.js';
import { DEFAULT_TIMEOUT_MS, type Settings } from '../../model/options.js';
import type { HttpHeaders } from '../../model/visit.js';
import { isCertificateError } from '../../util/errors.js';
import { isHttp, isLoopback, originOf, resolveUrl } from '../../util/url.js';
import { Connections, notLoopback } from './connections.js';
import { cookieHeaderFor } from './cookies.js';

export interface RawResponse {
  /** After redirects. */
  url: string;
  status: number;
  headers: HttpHeaders;
  /** The body as the server sent it, still compressed. */
  body: Dispatcher.ResponseData['body'];
}

const joined = (headers: Dispatcher.ResponseData['headers']): HttpHeaders =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value ?? ''].flat().join(', ')]));

/** HTTP outside the browser, under the same settings. */
export class Client {
  private readonly connections: Connections;
  /** The origins whose certificate only the browser trusts. */
  private readonly vouchedFor = new Set<string>();

  constructor(
    private readonly settings: Settings,
    private readonly access: Access,
    private readonly identity: Identity = {},
    readonly signal?: AbortSignal,
  ) {
    this.connections = new Connections(settings, access);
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

  /** Sends one request, and follows no redirect. */
  async send(
    url: string,
    options: Pick<Dispatcher.RequestOptions, 'method' | 'body'> & { headers: HttpHeaders },
  ): Promise<Dispatcher.ResponseData> {
    const target = new URL(url);
    const { hostname, protocol, origin } = target;
    if (!isHttp(url)) throw new Error(`refused to follow a redirect to ${protocol}`);
    const leavesMachine =
      isIP(hostname.replace(/^\[|\]$/g, '')) && !isLoopback(hostname) && origin !== this.access.standIn?.origin;
    if (this.settings.loopbackOnly && leavesMachine) throw notLoopback(hostname);
    const timeout = AbortSignal.timeout(Math.round(this.settings.timeout ?? DEFAULT_TIMEOUT_MS));
    const signal = this.signal ? AbortSignal.any([timeout, this.signal]) : timeout;
    // Node 20 lets the collector take a timeout signal that only any() refers to.
    timeout.addEventListener('abort', () => timeout, { once: true });
    const headers = { ...this.headersFor(url), ...options.headers };
    const sendTrusting = (certificate?: string) =>
      request(url, { ...options, headers, signal, dispatcher: this.connections.to(target, certificate) });
    const accepted = this.identity.certificates?.[origin];
    if (this.vouchedFor.has(origin)) return sendTrusting(accepted);
    try {
      return await sendTrusting();
    } catch (error) {
      // The browser knows the system's private CAs and development certificates, and Node does not.
      if (!accepted || !isCertificateError(error)) throw error;
      this.vouchedFor.add(origin);
      return sendTrusting(accepted);
    }
  }

  /** Opens a WebSocket's connection. Rejects if the server answers with anything but 101. */
  upgrade(url: string, headers: HttpHeaders): Promise<Dispatcher.UpgradeData> {
    const target = new URL(url);
    const certificate = this.vouchedFor.has(target.origin) ? this.identity.certificates?.[target.origin] : undefined;
    const dispatcher = this.connections.to(target, certificate, { http2: false });
    return dispatcher.upgrade({
      origin: target.origin,
      path: target.pathname + target.search,
      headers: { ...this.headersFor(url), ...headers },
      protocol: 'websocket',
      signal: this.signal,
    } as Dispatcher.UpgradeOptions);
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
    await this.connections.close();
  }
}
