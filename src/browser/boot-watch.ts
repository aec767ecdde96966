import { isFatalMessage, isRenderException } from '../dotnet/messages.js';
import { isLoaderUrl } from '../dotnet/names.js';
import { clip, formatMs } from '../model/format.js';
import { limits } from '../model/limits.js';
import { describeFailure, isFailure, isHtml } from '../model/requests.js';
import { fileNameOf, sameOrigin, urlsIn, withoutQuery } from '../model/url.js';
import type { Boot, Message, RequestRecord } from '../model/visit.js';
import type { ProbeReport } from './probe-report.js';

/** How long the page must stay quiet before each conclusion, in milliseconds. */
const QUIET = {
  /** Long enough for a second heartbeat, so that work started from a timer is seen. */
  settled: 80,
  afterFatal: 200,
  afterTrouble: 1500,
  noApp: 3000,
  nothingRendered: 4000,
};
/** The longest wait for further evidence once the outcome is known. */
const GRACE = { afterFatal: 1500, appRequests: 2000 };

const CODE_TYPES = ['document', 'script', 'stylesheet'];

/** Decides from what a visit shows when, and how, the boot has ended. It does no I/O: the time is passed in. */
export class BootWatch {
  page: ProbeReport | undefined;
  /** Whether markup or scripts mention a loader, which may then still start late. */
  loaderMentioned = false;
  private documents = 0;
  private readonly open = new Map<string, 'boot' | 'app' | 'foreign'>();
  private readonly asked = new Set<string>();
  private readonly troubles = new Map<string, string>();
  private fatal: { reason: string; failure: Boot['failure']; at: number } | undefined;
  private lastError: string | undefined;
  private loaderSeen = false;
  private ready: { boot: Boot; at: number } | undefined;
  private leftAfterReady = false;
  private heartbeatAt = 0;
  private bootActivityAt = 0;
  private activityAt = 0;

  constructor(
    private url: string,
    private readonly hasOwnTest: boolean,
  ) {}

  onReport(report: ProbeReport, now: number): void {
    const previous = this.page;
    if (previous && report.timeOrigin < previous.timeOrigin) return;
    if (previous && report.timeOrigin !== previous.timeOrigin) {
      // An app that has booted and then sends the visitor elsewhere, to sign in for instance, did boot.
      this.leftAfterReady ||= this.ready !== undefined && !sameOrigin(report.url, previous.url);
      if (this.leftAfterReady) return;
      this.forgetDocument();
    }
    const advanced = report.runtimeMs !== previous?.runtimeMs || report.blazor !== previous.blazor;
    if (advanced || report.busy > 0 || now - this.heartbeatAt > 500) this.bootActivityAt = this.activityAt = now;
    this.page = report;
    this.url = report.url;
    this.heartbeatAt = now;

    const readyMs = this.hasOwnTest ? report.customMs : report.blazor ? report.renderMs : report.runtimeMs;
    if (readyMs !== null && !this.ready) {
      this.ready = { boot: { outcome: 'ready', readyMs, runtimeMs: report.runtimeMs }, at: now };
      this.bootActivityAt = this.activityAt = now;
    }
  }

  onRequest(id: string, request: RequestRecord, now: number): void {
    const path = withoutQuery(request.url);
    const loader = isLoaderUrl(request.url);
    if (request.endMs === null && !this.open.has(id)) {
      const ours = sameOrigin(request.url, this.url);
      const boot =
        loader ||
        (request.by === 'page' && (request.type === 'document' || (ours && CODE_TYPES.includes(request.type))));
      // Polling and streams never end, and say nothing about the boot.
      const endless =
        this.asked.has(path) || ['eventsource', 'ping', 'media'].includes(request.type) || path.endsWith('/_blazor');
      this.asked.add(path);
      if (!boot && endless) return;
      this.open.set(id, boot ? 'boot' : ours ? 'app' : 'foreign');
      this.loaderSeen ||= loader;
    }
    const role = this.open.get(id);
    if (!role) return;
    this.activityAt = now;
    if (role === 'boot') this.bootActivityAt = now;
    if (request.endMs === null) return;
    this.open.delete(id);
    if (!loader || request.by !== 'page') return;
    if (isFailure(request)) this.troubles.set(path, `${fileNameOf(path)} did not load: ${describeFailure(request)}`);
    else if (isHtml(request.responseHeaders))
      this.troubles.set(path, `${fileNameOf(path)} was answered with an HTML page`);
    else if (!request.canceled) this.troubles.delete(path);
  }

  onMessage({ kind, text, url, by }: Message, now: number): void {
    if (kind === 'console-warning' || by === 'service-worker' || by === 'frame' || this.leftAfterReady) return;
    const reason = clip(text, 600);
    const rendered = typeof this.page?.renderMs === 'number';
    if (isRenderException(text)) this.fatal ??= { reason, failure: 'first-render', at: now };
    else if (isFatalMessage(text) && !rendered) this.fatal ??= { reason, failure: 'error', at: now };
    if (kind !== 'browser-error' && (this.page?.runtimeMs ?? null) !== null && /Exception\b/.test(text))
      this.lastError = reason;

    // A failed request is already a trouble, and one that a retry can mend.
    if (kind === 'console-error' || text.startsWith('Failed to load resource')) return;
    const concernsLoader = [url ?? '', ...urlsIn(text)].some(isLoaderUrl) || /\bBlazor\b|WebAssembly\./.test(text);
    if (concernsLoader && !this.troubles.has('message')) this.troubles.set('message', reason);
  }

  onCrash(what: string, now: number): void {
    this.fatal = { reason: `${what} crashed`, failure: 'crash', at: now - GRACE.afterFatal };
  }

  /** The outcome, once waiting longer would add nothing. */
  outcome(now: number): Boot | undefined {
    if (this.documents > limits.navigations)
      return this.failed('reload-loop', `the page loaded again more than ${limits.navigations} times`);
    if (this.fatal) {
      const drained = this.quietFor('boot') >= QUIET.afterFatal || now - this.fatal.at >= GRACE.afterFatal;
      return drained ? this.failed(this.fatal.failure, this.fatal.reason) : undefined;
    }
    if (this.ready) {
      const awaitsApp = [...this.open.values()].includes('app') || this.heartbeatAt - this.activityAt < QUIET.settled;
      const settled =
        this.quietFor('boot') >= QUIET.settled && (!awaitsApp || now - this.ready.at >= GRACE.appRequests);
      return settled || this.leftAfterReady ? this.ready.boot : undefined;
    }
    if (!this.page?.parsed) return undefined;
    const { runtimeMs, renderMs, blazor } = this.page;
    const [trouble] = this.troubles.values();
    if (trouble && runtimeMs === null && this.quietFor('boot') >= QUIET.afterTrouble)
      return this.failed('error', trouble);
    if (this.lastError && renderMs === null && this.quietFor('all') >= QUIET.nothingRendered)
      return this.failed('error', this.lastError);
    if (this.hasOwnTest) return undefined;
    if (runtimeMs !== null)
      return this.quietFor('all') >= QUIET.nothingRendered
        ? { outcome: 'started', readyMs: null, runtimeMs }
        : undefined;
    const noSign = !blazor && !this.loaderSeen && !this.loaderMentioned;
    return noSign && this.quietFor('boot') >= QUIET.noApp
      ? this.failed('no-app', 'the page loads no .NET runtime')
      : undefined;
  }

  /** The outcome when time has run out. */
  atDeadline(timeoutMs: number): Boot {
    if (this.fatal) return this.failed(this.fatal.failure, this.fatal.reason);
    if (this.ready) return this.ready.boot;
    const runtimeMs = this.page?.runtimeMs ?? null;
    const loading = [...this.open.values()].includes('boot');
    if (this.page?.parsed && !loading && !this.page.blazor && !this.loaderSeen && runtimeMs === null) {
      return this.failed('no-app', `the page loaded no .NET runtime within ${formatMs(timeoutMs)}`);
    }
    const [trouble] = this.troubles.values();
    const awaited = this.hasOwnTest ? 'the --ready test did not hold' : 'the app was not ready';
    return {
      outcome: 'timeout',
      readyMs: null,
      runtimeMs,
      reason: `${awaited} within ${formatMs(timeoutMs)}${trouble ? `; ${trouble}` : ''}`,
    };
  }

  /** Counted up to the last heartbeat, so that only time which the page spent idle counts. */
  private quietFor(scope: 'boot' | 'all'): number {
    const roles = [...this.open.values()];
    if (scope === 'all' ? roles.length > 0 : roles.includes('boot')) return 0;
    return this.heartbeatAt - (scope === 'all' ? this.activityAt : this.bootActivityAt);
  }

  private failed(failure: Boot['failure'], reason: string): Boot {
    return { outcome: 'failed', readyMs: null, runtimeMs: this.page?.runtimeMs ?? null, failure, reason };
  }

  private forgetDocument(): void {
    this.documents++;
    this.open.clear();
    this.asked.clear();
    this.troubles.clear();
    this.fatal = this.lastError = this.ready = undefined;
    this.loaderSeen = false;
  }
}
