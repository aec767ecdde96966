import { DEFAULT_TIMEOUT_MS } from '../../model/options.js';
import { type Boot, browserEvidenceSchema, type Visit } from '../../model/visit.js';
import { BootlensError, TargetError } from '../../util/errors.js';
import { attempt, unlessAborted, within } from '../../util/wait.js';
import { type PageEnd, readPageEnd } from '../recording/page-end.js';
import { recordedIn } from '../recording/recorded-fields.js';
import { readScreen } from '../recording/screen.js';
import { Waiter } from '../recording/waiter.js';
import type {
  Driver,
  InstrumentHooks,
  Session,
  VisitContext,
  VisitPlan,
  VisitRequest,
  VisitResult,
} from '../session.js';
import { assertConditionsHeld } from './conditions-held.js';
import { sharedInstruments } from './instruments.js';
import { planOf } from './plan.js';

// The one place in which a Visit is made, for every engine and every subject.

/** A visit whose tab is still open. */
export class OpenVisit implements VisitContext {
  readonly waiter: Waiter;
  end: PageEnd = {};
  isDead = false;
  boot: Boot = { outcome: 'timeout', readyMs: null, runtimeMs: null };
  private readonly startedAt = new Date().toISOString();
  private hooks: InstrumentHooks[] = [];

  private constructor(
    private readonly session: Session,
    readonly driver: Driver,
    readonly plan: VisitPlan,
  ) {
    this.waiter = new Waiter(driver.recording, plan, driver.connection);
  }

  /** Opens a tab, and waits until the app has booted and settled, or has failed. */
  static async start(session: Session, request: VisitRequest): Promise<OpenVisit> {
    const { signal, kind } = request;
    signal?.throwIfAborted();
    const plan = planOf(request, session.setup);
    // A BootlensError has a message for the user. Any other failure means that the browser has gone.
    const driver = await within(DEFAULT_TIMEOUT_MS, unlessAborted(signal, session.openDriver(plan))).catch(
      (error: unknown) => {
        if (error instanceof BootlensError) throw error;
      },
    );
    signal?.throwIfAborted();
    if (!driver) throw new TargetError(`The browser crashed or froze before the ${kind} visit.`);

    const visit = new OpenVisit(session, driver, plan);
    await plan.prepare?.(visit);
    visit.hooks = [...sharedInstruments, ...driver.instruments].flatMap((instrument) => instrument(visit) ?? []);
    await visit.arrive();
    for (const hooks of visit.hooks) await hooks.afterBoot?.(visit.boot);
    return visit;
  }

  private async arrive(): Promise<void> {
    const { arrival, recording, evaluate } = this.driver;
    if ('readAsFound' in arrival) {
      const { boot, page } = await arrival.readAsFound();
      [this.boot, this.end] = [boot, { page, screen: await readScreen(evaluate) }];
      return;
    }
    this.boot = await this.waiter
      .boot(() => arrival.navigate())
      .finally(() => this.hooks.forEach((hooks) => hooks.bootEnded?.()));
    this.isDead = this.waiter.isDeadAfter(this.boot);
    this.end = await readPageEnd(recording, evaluate, this.boot, this.isDead);
  }

  get isClosed(): boolean {
    return this.driver.page?.isClosed() ?? !this.driver.connection.connected;
  }

  async settle(): Promise<void> {
    await this.waiter.settle(() => this.isClosed);
    const later = this.isClosed ? undefined : await readScreen(this.driver.evaluate);
    const { screen } = this.end;
    if (!later || !screen) return;
    screen.errorBar ||= later.errorBar;
    screen.errorBoundary ||= later.errorBoundary;
  }

  /** The evidence so far. With `close`, the tab is closed first, so that the record misses no late request. */
  async collect({ close }: { close: boolean }): Promise<VisitResult> {
    const { driver, plan, boot, startedAt, end } = this;
    const [texts, efforts, ...read] = await Promise.all([
      driver.recording.loadedTexts(this.isDead ? 0 : 30_000),
      Promise.all(this.isDead ? [] : this.hooks.flatMap((hooks) => hooks.readEffort?.() ?? [])),
      ...this.hooks.flatMap((hooks) => hooks.read?.(boot) ?? []),
    ]);
    await driver.flush?.(this);
    if (close) await this.close();
    const lacks = browserEvidenceSchema.options.filter((kind) => driver.lacks().includes(kind));
    const visit: Visit = {
      kind: plan.kind,
      profile: plan.profile?.name ?? 'none',
      url: plan.url,
      startedAt,
      browser: this.session.version,
      lacks: lacks.length > 0 ? lacks : undefined,
      boot,
      cacheStorage: [],
      workers: [],
      ...recordedIn(driver.recording, plan.url, end),
    };
    Object.assign(visit, ...read, ...this.hooks.map((hooks) => hooks.stop?.()));
    assertConditionsHeld(visit, plan);
    const effort = efforts.reduce((all, each) => ({ ...all, ...each }), {});
    const integrityHeld = driver.recording.integrityHeld();
    return { visit, texts, integrityHeld, links: end.screen?.links, frames: end.screen?.frames, ...effort };
  }

  async close(): Promise<void> {
    await attempt(this.isDead ? 1000 : 5000, this.driver.close());
    this.driver.recording.stop();
  }
}

/** Makes a visit in a new tab, and closes that tab again. */
export async function runVisit(session: Session, request: VisitRequest): Promise<VisitResult> {
  return (await OpenVisit.start(session, request)).collect({ close: true });
}
