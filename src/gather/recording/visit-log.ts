import { hashOf } from '../../dotnet/hashes.js';
import { isManifestName } from '../../dotnet/names.js';
import { definesGlobal, globalOf } from '../../dotnet/scripts.js';
import { addressesIn, isAppSettings, settingBehind } from '../../dotnet/settings.js';
import { limits } from '../../model/limits.js';
import type { InteropFailure, LoadedText, RequestRecord, WorkerLife } from '../../model/visit.js';
import { clip } from '../../util/format.js';
import { attempt } from '../../util/wait.js';
import { sameOrigin } from '../../util/url.js';
import { type ProbeReport, probeReportSchema } from '../probe/report.js';
import { VisitWatch } from '../readiness/visit-watch.js';
import { WakeUp } from '../readiness/wake-up.js';
import type { MessageStore } from './message-store.js';

const MOST_EXCERPTS = 20;

/** The first words of an error page or message, without its markup. */
function wordsIn(body: Buffer): string | undefined {
  const text = body
    .toString('utf8', 0, 20_000)
    .replace(/<(script|style)\b[^]*?(<\/\1>|$)|<!--[^]*?-->|<[^<>]*>/gi, ' ');
  return clip(text.replace(/\s+/g, ' ').trim(), 200) || undefined;
}

function parseReport(payload: string): ProbeReport | undefined {
  try {
    return probeReportSchema.parse(JSON.parse(payload));
  } catch {
    return undefined;
  }
}

function isWorthReading(request: RequestRecord): boolean {
  if (request.source === 'failed' || request.decodedBytes > limits.manifestBytes) return false;
  if (request.type === 'document') return request.by === 'page';
  const json = /json/.test(request.responseHeaders['content-type'] ?? '') && request.method === 'GET';
  const text = request.type === 'script' || request.type === 'stylesheet' || json || isManifestName(request.url);
  return text && request.status === 200 && request.by === 'page';
}

export interface RecordingPlan {
  url: string;
  ready: string | undefined;
  timed?: boolean;
  settleMs: number;
  /** The time origin of a document that the page showed before this visit. */
  notBefore?: number;
}

/** An engine's network events, reduced to records. */
export interface RequestLog {
  /** A request was left out, since the visit had made too many. */
  readonly overflowed: boolean;
  /** When the first request began, in milliseconds since 1970. */
  readonly startWallMs: number;
  /** In the order of their starts. The hops of one request's redirects share its id. */
  records(): { id: string; record: RequestRecord }[];
}

/** What a visit's events add up to, in any engine. */
export abstract class VisitLog {
  abstract readonly network: RequestLog;
  abstract readonly log: MessageStore;
  abstract readonly stop: () => void;
  /** Set on an engine that tells of each change in a service worker's life. `settled` is false while one installs. */
  readonly workers?: { readonly settled: boolean; lives(): WorkerLife[] };
  readonly wakeUp = new WakeUp();
  readonly watch: VisitWatch;
  protected readonly dotnetRequests = new Set<string>();
  private readonly fetches = new Map<string, ProbeReport['fetches'][number]>();
  private readonly failures = new Map<string, InteropFailure>();
  private readonly texts = new Map<string, LoadedText>();
  private readonly excerpts = new Map<string, string | undefined>();
  private readonly reading: Promise<unknown>[] = [];

  constructor(private readonly plan: RecordingPlan) {
    this.watch = new VisitWatch(plan.url, plan.ready !== undefined, plan.settleMs);
  }

  protected onProbe(payload: string): void {
    const report = parseReport(payload);
    if (report && report.timeOrigin <= (this.plan.notBefore ?? 0)) return;
    if (report) this.watch.onReport(report, performance.now());
    for (const fetched of report?.fetches ?? [])
      if (this.fetches.size < limits.requestsPerVisit) this.fetches.set(fetched.url, fetched);
    for (const failure of report?.interop ?? [])
      if (this.failures.size < limits.messagesPerVisit) this.failures.set(failure.name + failure.text, failure);
    this.wakeUp.wake();
  }

  protected onRequest(id: string, request: RequestRecord, bodyOf: () => Promise<Buffer>): void {
    if (request.fromDotnet) this.dotnetRequests.add(id);
    this.watch.onRequest(id, request, performance.now());
    // A body is read as soon as it has ended, because the browser drops it when its buffer fills or the page navigates.
    if (
      request.endMs !== null &&
      isWorthReading(request) &&
      (!this.plan.timed || request.type === 'document' || isAppSettings(request.url))
    )
      this.reading.push(this.keep(id, request, bodyOf()));
    const isRefusal =
      request.endMs !== null && (request.status ?? 0) >= 400 && request.type !== 'document' && request.by === 'page';
    if (isRefusal && !this.plan.timed && this.excerpts.size < MOST_EXCERPTS && !this.excerpts.has(id)) {
      this.excerpts.set(id, undefined);
      this.reading.push(attempt(2000, bodyOf()).then((body) => this.excerpts.set(id, body && wordsIn(body))));
    }
  }

  private async keep(id: string, { url, type }: RequestRecord, reading: Promise<Buffer>): Promise<void> {
    // The markup of a page that the app or a journey navigates to later must not replace that of the page that booted.
    const isLaterPage = type === 'document' && this.watch.hasBooted;
    const body = await attempt(30_000, reading);
    if (!body) return;
    if (!isLaterPage) this.texts.set(id, { url, type, body });
    if (type !== 'stylesheet') this.watch.onText(type, body.toString());
  }

  /** The text bodies that the visit loaded, in the order of their requests. */
  async loadedTexts(waitMs: number): Promise<LoadedText[]> {
    await attempt(waitMs, Promise.all(this.reading));
    const all = this.network
      .records()
      .flatMap(({ id, record }) => (record.redirectedTo ? [] : (this.texts.get(id) ?? [])));
    // A page may leave for another site while it loads. Its manifest says nothing about that site's files.
    const [last, previous] = all.filter(({ type }) => type === 'document').reverse();
    return last && previous && !sameOrigin(last.url, previous.url) ? all.slice(all.indexOf(last)) : all;
  }

  /** The addresses whose bodies the browser has accepted under an integrity value. */
  integrityHeld(): string[] {
    return [...this.fetches.values()].filter(({ held }) => held).map(({ url }) => url);
  }

  interopFailures(): InteropFailure[] {
    const scripts = [...this.texts.values()].filter(
      ({ type, url }) => type === 'script' && !url.includes('/_framework/'),
    );
    return [...this.failures.values()].map((failure) => ({
      ...failure,
      mentionedIn: scripts
        .filter(({ body }) => definesGlobal(body.toString(), globalOf(failure.name)))
        .map(({ url }) => url),
    }));
  }

  requests(): RequestRecord[] {
    const baseUrl = this.watch.page?.baseUri ?? this.plan.url;
    const addresses = this.dotnetRequests.size > 0 ? addressesIn([...this.texts.values()], baseUrl) : [];
    return this.network.records().map(({ id, record }) => {
      const fetched = record.by === 'page' && record.type === 'fetch' ? this.fetches.get(record.url) : undefined;
      const text = record.redirectedTo ? undefined : this.texts.get(id);
      return {
        ...record,
        ...(this.plan.timed && !record.fromDotnet && { requestHeaders: {}, responseHeaders: {} }),
        integrity: fetched?.integrity || undefined,
        withPrevious: (record.fromDotnet && fetched?.withPrevious) || undefined,
        withRender: (record.fromDotnet && fetched?.withRender) || undefined,
        cacheMode: fetched?.cache,
        excerpt: record.redirectedTo ? undefined : this.excerpts.get(id),
        textHash: text && hashOf(text.body),
        setting: record.fromDotnet ? settingBehind(record.url, addresses, baseUrl) : undefined,
      };
    });
  }
}
