import type { Page } from '@playwright/test';
import { stripVTControlCharacters } from 'node:util';
import type { Certificates } from '../../model/access.js';
import type { Journey } from '../../model/options.js';
import { type Boot, screenSchema, type Visit } from '../../model/visit.js';
import { BootlensError, messageOf } from '../../util/errors.js';
import { formatMs } from '../../util/format.js';
import { isFileUrl, originOf, sameOrigin } from '../../util/url.js';
import { attempt } from '../../util/wait.js';
import type { ProbeReport } from '../probe/report.js';
import type { Tab, VisitPlan, VisitResult } from '../session.js';
import type { CdpTarget } from './attached-targets.js';
import { Cdp } from './cdp.js';
import { Filmstrip } from './filmstrip.js';
import { assertConditionsHeld, conditionsFor } from './network-conditions.js';
import { readPhases } from './phases.js';
import { Recording } from './recording.js';
import { readScreen, type ScreenReading } from './screen.js';
import { certificatesOf, ownWorkers, recordedIn, screenshotOf, storageOf } from './tab-evidence.js';

/** While files come in by the hundred, what a visit waits for changes faster than anyone can read. */
const TELL_EVERY_MS = 250;

/** The page that a visit is made in: a new tab of bootlens's own browser, or the page of a web view. */
export interface TabWindow {
  cdp: Cdp;
  target: CdpTarget;
  /** In a web view, Playwright is connected only for a journey. */
  page: Page | undefined;
  navigate(): Promise<{ errorText?: string }>;
  close(): Promise<void>;
}

/** One visit in Chromium: a navigation, and all that follows from it. */
export class ChromiumTab implements Tab {
  /** The server certificates that the browser accepted, once collect() has run. */
  certificates: Certificates = {};
  private readonly startedAt = new Date().toISOString();
  private journey: Visit['journey'];
  private dead = false;
  private filmstrip: Filmstrip | undefined;
  private phases: Visit['phases'];
  private screen: ScreenReading | undefined;
  private told = { text: '', at: -Infinity };
  /** The probe's report from the end of the boot. A journey may navigate away afterwards. */
  private bootedPage: ProbeReport | undefined;

  private readonly cdp: Cdp;
  private readonly target: CdpTarget;

  constructor(
    private readonly window: TabWindow,
    private readonly recording: Recording,
    private readonly plan: VisitPlan,
  ) {
    ({ cdp: this.cdp, target: this.target } = window);
  }

  get page(): Page {
    if (!this.window.page) throw new Error('Playwright is not connected to this page.');
    return this.window.page;
  }

  async load(): Promise<Boot> {
    const { kind, timed, handedOut } = this.plan;
    if (kind === 'cold' && !timed && !handedOut) this.filmstrip = new Filmstrip(this.cdp, this.target);
    const boot = await this.boot().finally(() => this.filmstrip?.stop());
    this.bootedPage = this.recording.watch.page;
    this.dead =
      boot.failure === 'crash' || (boot.outcome === 'timeout' && this.recording.watch.isFrozen(performance.now()));
    if (this.bootedPage && !this.dead && !this.recording.watch.leftAfterReady)
      [this.phases, this.screen] = await Promise.all([
        readPhases(this.cdp, this.target, this.bootedPage, boot.readyMs),
        readScreen(this.cdp, this.target),
      ]);
    if (boot.outcome !== 'ready') return boot;
    if (this.plan.journey) await this.runJourney(this.plan.journey);
    if (!this.recording.workers.settled) this.plan.onWaiting?.(['the service worker to install']);
    await this.until(this.plan.timeoutMs, () => this.recording.workers.settled);
    return boot;
  }

  private async runJourney(journey: Journey): Promise<void> {
    const { timeoutMs } = this.plan;
    // A step times out before the whole journey does, so that Playwright's message can say what the step waited for.
    this.page.setDefaultTimeout(timeoutMs / 2);
    Promise.resolve(this.page)
      .then(journey)
      .then(
        () => (this.journey ??= {}),
        (error: unknown) => (this.journey ??= { error: stripVTControlCharacters(messageOf(error)) }),
      );
    await this.until(timeoutMs, () => this.journey !== undefined);
    this.journey ??= { error: `it did not end within ${formatMs(timeoutMs)}` };
    await this.settle();
  }

  async awaitTakeover(): Promise<void> {
    const { workers } = this.recording;
    await this.until(
      10_000,
      () =>
        workers.lives().length > 0 &&
        workers.lives().every(({ states }) => ['activated', 'redundant'].includes(states.at(-1) ?? '')),
    );
  }

  async checkWorkerForUpdate(): Promise<boolean> {
    const checked = this.page.evaluate(async () => {
      const registration = await navigator.serviceWorker.getRegistration();
      await registration?.update().catch(() => undefined);
      return registration?.updateViaCache;
    });
    const mode = await attempt(this.plan.timeoutMs, checked);
    await this.until(this.plan.timeoutMs, () => this.recording.workers.settled);
    return mode === 'imports' || mode === 'all';
  }

  async caches(): Promise<Visit['cacheStorage']> {
    return (await storageOf(this.cdp, this.target, originOf(this.page.url()), false)).cacheStorage;
  }

  async settle(): Promise<void> {
    const since = performance.now();
    this.recording.watch.touch(since);
    await this.until(Math.max(this.plan.timeoutMs, this.plan.settleMs), () => {
      this.tellWaiting();
      return this.isClosed || this.recording.watch.hasSettled(since, performance.now());
    });
    const later = this.isClosed ? undefined : await readScreen(this.cdp, this.target);
    if (!later || !this.screen) return;
    this.screen.errorBar ||= later.errorBar;
    this.screen.errorBoundary ||= later.errorBoundary;
  }

  private get isClosed(): boolean {
    return this.window.page?.isClosed() ?? !this.cdp.connected;
  }

  private tellWaiting(): void {
    const [{ onWaiting }, at] = [this.plan, performance.now()];
    if (!onWaiting || at - this.told.at < TELL_EVERY_MS) return;
    const waitingFor = this.recording.watch.waitingFor();
    if (waitingFor.length === 0 || waitingFor.join() === this.told.text) return;
    this.told = { text: waitingFor.join(), at };
    onWaiting(waitingFor);
  }

  private async boot(): Promise<Boot> {
    const { timeoutMs, signal, ready } = this.plan;
    const { watch, wakeUp } = this.recording;
    const { cdp } = this;
    const deadline = performance.now() + timeoutMs;
    let navigation: { errorText?: string } | undefined;
    this.window.navigate().then(
      (result) => (navigation = result),
      (error: unknown) => (navigation = { errorText: messageOf(error) }),
    );
    for (;;) {
      signal?.throwIfAborted();
      const now = performance.now();
      if (!cdp.connected) watch.onCrash('the browser');
      else if (navigation?.errorText) return this.withoutPage(navigation.errorText);
      if (watch.page?.customInvalid)
        throw new BootlensError(`--ready "${ready}" is neither a CSS selector nor a JavaScript expression.`);
      const boot = watch.outcome(now);
      if (boot) return boot;
      this.tellWaiting();
      if (now >= watch.deadline(deadline))
        return navigation
          ? watch.atDeadline(timeoutMs, now)
          : this.withoutPage(`no answer within ${formatMs(timeoutMs)}`);
      await wakeUp.sleep(100);
    }
  }

  private async withoutPage(reason: string): Promise<Boot> {
    // The browser reports a failed navigation a moment before it reports the end of the page's request.
    await this.until(1000, () => this.recording.requests().every(({ endMs }) => endMs !== null));
    const last = this.recording.requests().at(-1);
    const answered = (last?.wireStatus ?? 0) >= 200 && !/^3/.test(String(last?.wireStatus));
    return { outcome: 'failed', readyMs: null, runtimeMs: null, failure: answered ? 'no-app' : 'unreachable', reason };
  }

  private async until(atMostMs: number, holds: () => boolean): Promise<void> {
    const deadline = performance.now() + atMostMs;
    while (!holds() && performance.now() < deadline && this.cdp.connected) {
      this.plan.signal?.throwIfAborted();
      await this.recording.wakeUp.sleep(20);
    }
  }

  async collect(boot: Boot, close: boolean): Promise<VisitResult> {
    const { recording, plan } = this;
    const report = this.bootedPage && isFileUrl(this.bootedPage.url) ? this.bootedPage : undefined;
    const hash = !!plan.hashCache || boot.outcome !== 'ready';
    const alive = !this.dead && !plan.timed;
    const { cdp } = this;
    const [screenshot, storage, texts] = await Promise.all([
      alive ? screenshotOf(cdp, this.target) : undefined,
      alive && report?.secureContext
        ? storageOf(
            cdp,
            this.target,
            originOf(report.url),
            hash && sameOrigin(report.url, this.window.page?.url() ?? report.url),
          )
        : { cacheStorage: [] },
      recording.loadedTexts(this.dead ? 0 : 30_000),
      // The browser stores its issues until they are asked for. Asking only now keeps that work out of the boot.
      alive && attempt(5000, cdp.send('Audits.enable', undefined, this.target.sessionId)),
    ]);
    await this.until(2000, () => recording.network.complete);
    if (!this.dead)
      this.certificates = await certificatesOf(
        cdp,
        this.target,
        recording.network.records().map(({ record }) => record),
      );
    // The workers are read before the tab closes, because a waiting one takes over then, which belongs to the next visit.
    const workers = ownWorkers(recording, report?.url ?? plan.url);
    if (close) await this.close();
    const { startedAt, phases, journey } = this;
    const asked = { kind: plan.kind, profile: plan.profile?.name ?? 'none', url: plan.url };
    const recorded = recordedIn(recording, plan.url, report);
    const visit = {
      ...asked,
      startedAt,
      boot,
      phases,
      screen: this.screen && screenSchema.parse(this.screen),
      ...recorded,
      ...storage,
      workers,
      journey,
      screenshot,
      filmstrip: this.filmstrip?.since(1000 * recording.network.startOn('wallTime')),
    };
    assertConditionsHeld(visit, conditionsFor(plan));
    return { visit, texts, links: this.screen?.links };
  }

  async close(): Promise<void> {
    await attempt(this.dead ? 1000 : 5000, this.window.close());
    this.recording.stop();
  }
}
