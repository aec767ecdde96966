import { limits } from '../../model/limits.js';
import type { RequestRecord } from '../../model/visit.js';
import { isFileUrl } from '../../util/url.js';
import type { RequestLog } from '../../gather/recording/visit-log.js';
import type { CdpEvent } from './cdp.js';
import { emptyExchange, type Exchange, recordsOf } from './request-records.js';

/** Reduces the network events of all targets to request records. */
export class NetworkLog implements RequestLog {
  private readonly exchanges = new Map<string, Exchange>();
  /** A request was left out, since the visit had made too many. */
  overflowed = false;

  /** Returns the id of the request that the event concerns. */
  add(event: CdpEvent, by: RequestRecord['by']): string | undefined {
    if (!event.method.startsWith('Network.') || !event.params || !('requestId' in event.params)) return undefined;
    const id = String(event.params.requestId);
    if (!this.exchanges.has(id) && this.exchanges.size >= limits.requestsPerVisit) {
      this.overflowed = true;
      return undefined;
    }
    const exchange = this.exchanges.get(id) ?? emptyExchange();
    switch (event.method) {
      case 'Network.requestWillBeSent':
        if (!isFileUrl(event.params.request.url)) return undefined;
        exchange.sent.push({ event: event.params, by });
        break;
      case 'Network.requestWillBeSentExtraInfo':
        exchange.sentOnWire.push(event.params);
        break;
      case 'Network.responseReceivedExtraInfo':
        exchange.answeredOnWire.push(event.params);
        break;
      case 'Network.responseReceived':
        exchange.answered = event.params;
        break;
      case 'Network.requestServedFromCache':
        exchange.fromMemory = true;
        break;
      case 'Network.dataReceived':
        exchange.decodedBytes += event.params.dataLength;
        break;
      case 'Network.loadingFinished':
        exchange.finished = event.params;
        break;
      case 'Network.loadingFailed':
        exchange.failed = event.params;
        break;
      case 'Network.webSocketCreated':
        exchange.socket = { url: event.params.url, by };
        break;
      case 'Network.webSocketWillSendHandshakeRequest':
        if (exchange.socket) exchange.socket.startedAt = event.params.timestamp;
        break;
      case 'Network.webSocketHandshakeResponseReceived':
        if (exchange.socket) exchange.socket.answer = event.params;
        break;
      default:
        return undefined;
    }
    this.exchanges.set(id, exchange);
    return id;
  }

  /** The latest hop of one request, as far as it is known. */
  latest(id: string): RequestRecord | undefined {
    const exchange = this.exchanges.get(id);
    return exchange && recordsOf(exchange, 0).at(-1);
  }

  /** False while a response has announced a wire status that has not arrived yet: a 304 would pass for a 200. */
  get complete(): boolean {
    return [...this.exchanges.values()].every(
      ({ answered, answeredOnWire, fromMemory }) =>
        !answered?.hasExtraInfo ||
        answeredOnWire.length > 0 ||
        fromMemory ||
        answered.response.fromDiskCache ||
        answered.response.fromServiceWorker,
    );
  }

  get startWallMs(): number {
    return 1000 * this.startOn('wallTime');
  }

  /** When the first request began, in seconds: on the browser's steady clock, or since 1970. */
  private startOn(clock: 'timestamp' | 'wallTime'): number {
    const starts = [...this.exchanges.values()].flatMap(({ sent }) => sent.map(({ event }) => event[clock]));
    return starts.reduce((a, b) => Math.min(a, b), Infinity);
  }

  records(): { id: string; record: RequestRecord }[] {
    const zero = this.startOn('timestamp');
    return [...this.exchanges]
      .flatMap(([id, exchange]) => recordsOf(exchange, zero).map((record) => ({ id, record })))
      .sort((a, b) => a.record.startMs - b.record.startMs || a.id.localeCompare(b.id));
  }
}
