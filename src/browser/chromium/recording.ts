import { hashOf } from '../../dotnet/hashes.js';
import { isManifestName, mentionsLoader } from '../../dotnet/names.js';
import { renderModesIn } from '../../dotnet/render-modes.js';
import { definesGlobal, globalOf } from '../../dotnet/scripts.js';
import { addressesIn, isAppSettings, settingBehind } from '../../dotnet/settings.js';
import { limits } from '../../model/limits.js';
import type { InteropFailure, LoadedText, RequestRecord } from '../../model/visit.js';
import { attempt } from '../../util/wait.js';
import { PROBE_BINDING, type ProbeReport, probeReportSchema } from '../probe/report.js';
import { BootWatch } from '../readiness/boot-watch.js';
import { WakeUp } from '../readiness/wake-up.js';
import type { VisitPlan } from '../session.js';
import type { AttachedTargets, CdpTarget } from './attached-targets.js';
import type { Cdp, CdpEvent } from './cdp.js';
import { MessageLog } from './message-log.js';
import { NetworkLog } from './network-log.js';
import { WorkerLog } from './worker-log.js';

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

interface RecordingPlan extends Pick<VisitPlan, 'url' | 'ready' | 'timed' | 'settleMs'> {
  /** The time origin of a document that the page showed before this visit. */
  notBefore?: number;
}

/** Receives every DevTools event of one visit, and hands each to the logs that want it. */
export class Recording {
  readonly network = new NetworkLog();
  readonly log = new MessageLog();
  readonly workers = new WorkerLog();
  readonly wakeUp = new WakeUp();
  readonly watch: BootWatch;
  readonly stop: () => void;
  private readonly fetches = new Map<string, ProbeReport['fetches'][number]>();
  private readonly failures = new Map<string, InteropFailure>();
  private readonly texts = new Map<string, LoadedText>();
  private readonly dotnetRequests = new Set<string>();
  private readonly reading: Promise<unknown>[] = [];

  constructor(
    private readonly cdp: Cdp,
    private readonly targets: AttachedTargets,
    private readonly tab: CdpTarget,
    private readonly plan: RecordingPlan,
  ) {
    this.watch = new BootWatch(plan.url, plan.ready !== undefined, plan.settleMs);
    this.stop = cdp.listen((event) => this.onEvent(event));
  }

  private onEvent(event: CdpEvent): void {
    const target = this.targets.sessions.get(event.sessionId ?? '');
    if (!target || (target.role === 'page' && target !== this.tab)) return;
    const now = performance.now();
    const inFrame =
      event.method === 'Network.requestWillBeSent' && target === this.tab && event.params.frameId !== this.tab.targetId;
    const id = this.network.add(event, inFrame ? 'frame' : target.role);
    if (id !== undefined) {
      if (/^Network\.(requestWillBeSent|loadingFinished|loadingFailed)$/.test(event.method))
        this.onRequest(id, target, now);
      // .NET acts on a status before the body has ended.
      else if (event.method === 'Network.responseReceived' && this.dotnetRequests.has(id))
        this.onRequest(id, target, now);
    } else if (event.method === 'Runtime.bindingCalled' && event.params.name === PROBE_BINDING) {
      const report = parseReport(event.params.payload);
      if (report && report.timeOrigin <= (this.plan.notBefore ?? 0)) return;
      if (report) this.watch.onReport(report, now);
      for (const fetched of report?.fetches ?? [])
        if (this.fetches.size < limits.requestsPerVisit) this.fetches.set(fetched.url, fetched);
      for (const failure of report?.interop ?? [])
        if (this.failures.size < limits.messagesPerVisit) this.failures.set(failure.name + failure.text, failure);
      this.wakeUp.wake();
    } else if (event.method === 'Inspector.targetCrashed' && target === this.tab) {
      this.watch.onCrash('the tab');
    } else if (event.method.startsWith('ServiceWorker.')) {
      this.workers.add(event);
    } else {
      const message = this.log.add(event, target.role);
      if (message) this.watch.onMessage(message, now);
    }
  }

  private onRequest(id: string, target: CdpTarget, now: number): void {
    const request = this.network.latest(id);
    if (!request) return;
    if (request.fromDotnet) this.dotnetRequests.add(id);
    this.watch.onRequest(id, request, now);
    // The markup of a page that the app or a journey navigates to later must not replace that of the page that booted.
    if (request.type === 'document' && this.watch.hasBooted) return;
    // A body is read as soon as it has ended, because the browser drops it when its buffer fills or the page navigates.
    if (
      request.endMs !== null &&
      isWorthReading(request) &&
      (!this.plan.timed || request.type === 'document' || isAppSettings(request.url))
    )
      this.reading.push(this.read(id, request, target));
  }

  private async read(id: string, { url, type }: RequestRecord, target: CdpTarget): Promise<void> {
    const result = await attempt(30_000, this.cdp.send('Network.getResponseBody', { requestId: id }, target.sessionId));
    if (!result) return;
    this.texts.set(id, { url, type, body: Buffer.from(result.body, result.base64Encoded ? 'base64' : 'utf8') });
    if (type === 'document') this.watch.renderModes = renderModesIn(result.body);
    if (type !== 'stylesheet' && mentionsLoader(result.body)) this.watch.loaderMentioned = true;
  }

  /** The text bodies that the visit loaded, in the order of their requests. */
  async loadedTexts(waitMs: number): Promise<LoadedText[]> {
    await attempt(waitMs, Promise.all(this.reading));
    return this.network.records().flatMap(({ id, record }) => (record.redirectedTo ? [] : (this.texts.get(id) ?? [])));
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
        cacheMode: fetched?.cache,
        textHash: text && hashOf(text.body),
        setting: record.fromDotnet ? settingBehind(record.url, addresses, baseUrl) : undefined,
      };
    });
  }
}
