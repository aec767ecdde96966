import { limits } from '../../model/limits.js';
import type { HttpHeaders, RequestRecord } from '../../model/visit.js';
import { groupBy } from '../../util/lists.js';
import { isHttp } from '../../util/url.js';
import type { RequestLog } from '../../gather/recording/visit-log.js';
import { bufferOf, type HeaderList, type NetworkEvent } from './events.js';
import { WRONG_TYPE, type CorsRefusal } from './messages.js';

/** One hop of a request, with the latest of its events. */
interface Hop {
  by: RequestRecord['by'];
  first: NetworkEvent['params'];
  last: NetworkEvent['params'];
  response?: NetworkEvent['params']['response'];
  hasEnded: boolean;
}

const TYPES: Record<string, string | undefined> = {
  style: 'stylesheet',
  iframe: 'document',
  audio: 'media',
  video: 'media',
  xmlhttprequest: 'xhr',
  beacon: 'ping',
};

function headersFrom(list: HeaderList = []): HttpHeaders {
  const byName = groupBy(list, ({ name }) => name.toLowerCase());
  return Object.fromEntries(
    [...byName].map(([name, all]) => [name, all.map(({ value }) => bufferOf(value).toString()).join(', ')]),
  );
}

function typeOf({ destination, initiatorType }: NetworkEvent['params']['request'], headers: HttpHeaders): string {
  if (headers.upgrade === 'websocket') return 'websocket';
  if (headers.accept === 'text/event-stream' && initiatorType !== 'fetch') return 'eventsource';
  const type = destination || (initiatorType === 'link' ? 'fetch' : (initiatorType ?? 'other'));
  return TYPES[type] ?? type;
}

const startOf = ({ first }: Hop): number => first.request.timings.requestTime || first.timestamp;

/** Reduces Firefox's network events to request records. */
export class FirefoxNetworkLog implements RequestLog {
  overflowed = false;
  private readonly requests = new Map<string, Hop[]>();
  private readonly askedByDotnet = new Set<string>();
  private readonly corsRefusals = new Map<string, CorsRefusal>();

  /** Returns the id of the request that the event concerns. */
  add({ method, params }: NetworkEvent, by: RequestRecord['by']): string | undefined {
    const { request: id, url } = params.request;
    const isNew = !this.requests.has(id);
    if (!isHttp(url) || params.redirectCount > 2 * limits.redirects) return undefined;
    if (isNew && this.requests.size >= limits.requestsPerVisit) return void (this.overflowed = true);
    const hops = this.requests.get(id) ?? [];
    const hop = (hops[params.redirectCount] ??= { by, first: params, last: params, hasEnded: false });
    hop.last = params;
    hop.response = params.response ?? hop.response;
    hop.hasEnded ||= method === 'network.responseCompleted' || method === 'network.fetchError';
    this.requests.set(id, hops);
    return id;
  }

  /** The page tells of these by their URL alone, before or after the request's own events. */
  onDotnetCall(url: string): void {
    if (this.askedByDotnet.size < limits.requestsPerVisit) this.askedByDotnet.add(url.replace(/#.*/s, ''));
  }

  onCorsRefusal(refusal: CorsRefusal): void {
    if (this.corsRefusals.size < limits.requestsPerVisit && !this.corsRefusals.has(refusal.url))
      this.corsRefusals.set(refusal.url, refusal);
  }

  wasRefusedForType(url: string | undefined): boolean {
    return !!url && this.idsOf(url).some((id) => this.requests.get(id)?.at(-1)?.last.errorText === WRONG_TYPE);
  }

  /** The requests for a URL. */
  idsOf(url: string): string[] {
    return [...this.requests]
      .filter(([, hops]) => hops.some(({ first }) => first.request.url === url))
      .map(([id]) => id);
  }

  private recordsOf(id: string, zero: number): RequestRecord[] {
    const hops = this.requests.get(id)?.filter(Boolean) ?? [];
    const since = (ms: number) => Math.round((ms - zero) * 10) / 10;
    return hops.map((hop, index): RequestRecord => {
      const { request, errorText, timestamp } = hop.last;
      const { response } = hop;
      const next = hops[index + 1]?.first.request.url;
      const [requestHeaders, responseHeaders] = [headersFrom(request.headers), headersFrom(response?.headers)];
      const wireStatus = response && (!response.fromCache || response.status === 304) ? response.status : null;
      const cors = this.corsRefusals.get(request.url);
      const canceled = /ABORT|CANCEL/.test(errorText ?? '');
      // Firefox ends the request for a script of the wrong type or status with an error, although it was answered.
      const isBroken =
        !!cors || (!!errorText && !(response && (canceled || response.status >= 400 || errorText === WRONG_TYPE)));
      const origin = wireStatus === 304 ? 'revalidated' : wireStatus === null ? 'http-cache' : 'network';
      const type = typeOf(request, requestHeaders);
      return {
        url: request.url.replace(/#.*/s, ''),
        method: request.method,
        type,
        by: hop.by,
        source: isBroken || !response ? 'failed' : origin,
        status: cors ? null : wireStatus === 304 ? 200 : (response?.status ?? null),
        wireStatus,
        transferBytes: wireStatus === null ? 0 : (response?.bytesReceived ?? 0),
        decodedBytes: responseHeaders['content-encoding'] ? 0 : Number(responseHeaders['content-length']) || 0,
        startMs: since(startOf(hop)),
        responseMs: wireStatus === null ? null : since(Math.max(startOf(hop), request.timings.responseStart)),
        endMs: hop.hasEnded ? since(Math.max(startOf(hop), request.timings.responseEnd || timestamp)) : null,
        protocol: response?.protocol ?? undefined,
        requestHeaders,
        responseHeaders,
        redirectedTo: next,
        error: isBroken ? errorText : undefined,
        canceled: canceled || undefined,
        corsError: cors?.code,
        corsDetail: cors?.detail,
        fromDotnet: (type === 'fetch' && this.askedByDotnet.has(hops[0]?.first.request.url ?? '')) || undefined,
      };
    });
  }

  /** The latest hop of one request, as far as it is known. */
  latest(id: string): RequestRecord | undefined {
    return this.recordsOf(id, 0).at(-1);
  }

  get startWallMs(): number {
    return [...this.requests.values()].flat().reduce((at, hop) => Math.min(at, startOf(hop)), Infinity);
  }

  records(): { id: string; record: RequestRecord }[] {
    const zero = this.startWallMs;
    return [...this.requests.keys()]
      .flatMap((id) => this.recordsOf(id, zero).map((record) => ({ id, record })))
      .sort((a, b) => a.record.startMs - b.record.startMs);
  }
}
