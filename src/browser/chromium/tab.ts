import { stripVTControlCharacters } from 'node:util';
import type { Page } from '@playwright/test';
import type { Certificates } from '../../model/access.js';
import type { Journey } from '../../model/options.js';
import type { Boot, Visit } from '../../model/visit.js';
import { messageOf } from '../../util/errors.js';
import { formatMs } from '../../util/format.js';
import { originOf, sameOrigin } from '../../util/url.js';
import { attempt } from '../../util/wait.js';
import type { Evaluate } from '../recording/evaluate.js';
import { isOnAnothersPage, readPageEnd, type PageEnd } from '../recording/page-end.js';
import { recordedIn, reportOf } from '../recording/recorded-fields.js';
import { readScreen } from '../recording/screen.js';
import { Waiter } from '../recording/waiter.js';
import type { Tab, VisitPlan, VisitResult } from '../session.js';
import type { CdpTarget } from './attached-targets.js';
import { Cdp } from './cdp.js';
import { Filmstrip } from './filmstrip.js';
import { assertConditionsHeld, conditionsFor } from './network-conditions.js';
import { Recording } from './recording.js';
import { certificatesOf, evaluatorOf, ownWorkers, screenshotOf, storageOf } from './tab-evidence.js';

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
  private end: PageEnd = {};
  private readonly cdp: Cdp;
  private readonly target: CdpTarget;
  private readonly waiter: Waiter;
  private readonly evaluate: Evaluate;

  constructor(
    private readonly window: TabWindow,
    private readonly recording: Recording,
    private readonly plan: VisitPlan,
  ) {
    ({ cdp: this.cdp, target: this.target } = window);
    this.waiter = new Waiter(recording, plan, window.cdp);
    this.evaluate = evaluatorOf(window.cdp, window.target);
  }

  get page(): Page {
    if (!this.window.page) throw new Error('Playwright is not connected to this page.');
    return this.window.page;
  }

  async load(): Promise<Boot> {
    const { kind, timed, handedOut } = this.plan;
    if (kind === 'cold' && !timed && !handedOut) this.filmstrip = new Filmstrip(this.cdp, this.target);
    const boot = await this.waiter.boot(() => this.window.navigate()).finally(() => this.filmstrip?.stop());
    this.dead = this.waiter.isDeadAfter(boot);
    this.end = await readPageEnd(this.recording, this.evaluate, boot, this.dead);
    if (boot.outcome !== 'ready') return boot;
    if (this.plan.journey) await this.runJourney(this.plan.journey);
    if (!this.recording.workers.settled) this.plan.onWaiting?.(['the service worker to install']);
    await this.waiter.until(this.plan.timeoutMs, () => this.recording.workers.settled);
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
    await this.waiter.until(timeoutMs, () => this.journey !== undefined);
    this.journey ??= { error: `it did not end within ${formatMs(timeoutMs)}` };
    await this.settle();
  }

  async awaitTakeover(): Promise<void> {
    const { workers } = this.recording;
    await this.waiter.until(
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
    await this.waiter.until(this.plan.timeoutMs, () => this.recording.workers.settled);
    return mode === 'imports' || mode === 'all';
  }

  async caches(): Promise<Visit['cacheStorage']> {
    return (await storageOf(this.cdp, this.target, originOf(this.page.url()), false)).cacheStorage;
  }

  async settle(): Promise<void> {
    await this.waiter.settle(() => this.isClosed);
    const later = this.isClosed ? undefined : await readScreen(this.evaluate);
    const { screen } = this.end;
    if (!later || !screen) return;
    screen.errorBar ||= later.errorBar;
    screen.errorBoundary ||= later.errorBoundary;
  }

  private get isClosed(): boolean {
    return this.window.page?.isClosed() ?? !this.cdp.connected;
  }

  async collect(boot: Boot, close: boolean): Promise<VisitResult> {
    const { recording, plan } = this;
    const report = reportOf(this.end);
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
      alive &&
        !isOnAnothersPage(this.end) &&
        attempt(5000, cdp.send('Audits.enable', undefined, this.target.sessionId)),
    ]);
    await this.waiter.until(2000, () => recording.network.complete);
    if (!this.dead)
      this.certificates = await certificatesOf(
        cdp,
        this.target,
        recording.network.records().map(({ record }) => record),
      );
    // The workers are read before the tab closes, because a waiting one takes over then, which belongs to the next visit.
    const workers = ownWorkers(recording, report?.url ?? plan.url);
    if (close) await this.close();
    const { startedAt, journey } = this;
    const asked = { kind: plan.kind, profile: plan.profile?.name ?? 'none', url: plan.url };
    const recorded = recordedIn(recording, plan.url, this.end);
    const visit = {
      ...asked,
      startedAt,
      boot,
      ...recorded,
      ...storage,
      workers,
      journey,
      screenshot,
      filmstrip: this.filmstrip?.since(recording.network.startWallMs),
    };
    assertConditionsHeld(visit, conditionsFor(plan));
    return { visit, texts, links: this.end.screen?.links };
  }

  async close(): Promise<void> {
    await attempt(this.dead ? 1000 : 5000, this.window.close());
    this.recording.stop();
  }
}
