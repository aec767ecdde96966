import { z } from 'zod';
import type { Boot, Visit } from '../../model/visit.js';
import { messageOf } from '../../util/errors.js';
import { attempt } from '../../util/wait.js';
import type { Evaluate } from '../recording/evaluate.js';
import { readPageEnd, type PageEnd } from '../recording/page-end.js';
import { recordedIn, reportOf } from '../recording/recorded-fields.js';
import { Waiter } from '../recording/waiter.js';
import type { Tab, VisitPlan, VisitResult } from '../session.js';
import { Bidi } from './bidi.js';
import { FirefoxRecording } from './recording.js';
import { notInFirefox } from './refusals.js';
import { readStorage, readWorkers, type WorkerStates } from './storage.js';

const evaluatedSchema = z.union([
  z.object({ result: z.object({ value: z.string() }) }),
  z.object({ exceptionDetails: z.object({ text: z.string() }) }),
]);

/** One visit in Firefox. It does what a check needs, and the session refuses what would need more. */
export class FirefoxTab implements Tab {
  /** The service workers, once the app has booted. */
  workers: WorkerStates | undefined;
  private readonly startedAt = new Date().toISOString();
  private readonly recording: FirefoxRecording;
  private readonly waiter: Waiter;
  private dead = false;
  private end: PageEnd = {};

  constructor(
    private readonly bidi: Bidi,
    private readonly context: string,
    private readonly plan: VisitPlan,
    /** A service worker was in place before the visit, and so may answer its requests. */
    private readonly mayBeControlled: boolean,
  ) {
    this.recording = new FirefoxRecording(bidi, context, plan);
    this.waiter = new Waiter(this.recording, plan, bidi);
  }

  private readonly evaluate: Evaluate = async (expression): Promise<unknown> => {
    const answer = evaluatedSchema.parse(
      await this.bidi.send('script.evaluate', {
        expression: `(async () => JSON.stringify(await ${expression}))()`,
        target: { context: this.context },
        awaitPromise: true,
      }),
    );
    if ('exceptionDetails' in answer) throw new Error(answer.exceptionDetails.text);
    return JSON.parse(answer.result.value);
  };

  private async navigate(): Promise<{ errorText?: string }> {
    try {
      await this.bidi.send('browsingContext.navigate', { context: this.context, url: this.plan.url, wait: 'none' });
      return {};
    } catch (error) {
      const errorText = /\b(NS|SEC|SSL|MOZILLA_PKIX)_ERROR_\w+/.exec(messageOf(error))?.[0] ?? messageOf(error);
      // A page that sends the visitor on ends this navigation, and has loaded.
      return /abort|cancel/i.test(errorText) ? {} : { errorText };
    }
  }

  async load(): Promise<Boot> {
    const boot = await this.waiter.boot(() => this.navigate());
    this.dead = this.waiter.isDeadAfter(boot);
    this.end = await readPageEnd(this.recording, this.evaluate, boot, this.dead);
    if (this.end.page?.secureContext && !this.dead && !this.end.landing)
      this.workers = await readWorkers(this.evaluate, boot.outcome === 'ready' ? this.plan.timeoutMs : 1000);
    return boot;
  }

  settle(): Promise<void> {
    return this.waiter.settle(() => !this.bidi.connected);
  }

  async caches(): Promise<Visit['cacheStorage']> {
    return (await readStorage(this.evaluate, false)).cacheStorage;
  }

  private async screenshot(): Promise<string | undefined> {
    const format = { type: 'image/jpeg', quality: 0.6 };
    const shot = await attempt(
      5000,
      this.bidi.send('browsingContext.captureScreenshot', { context: this.context, format }),
    );
    const data = z.object({ data: z.string() }).safeParse(shot).data?.data;
    return data && `data:image/jpeg;base64,${data}`;
  }

  async collect(boot: Boot, close: boolean): Promise<VisitResult> {
    const { recording, plan, startedAt, end, dead } = this;
    const report = reportOf(end);
    const hash = !!plan.hashCache || boot.outcome !== 'ready';
    const [screenshot, storage, texts] = await Promise.all([
      dead ? undefined : this.screenshot(),
      !dead && report?.secureContext ? readStorage(this.evaluate, hash) : { cacheStorage: [] },
      recording.loadedTexts(dead ? 0 : 30_000),
    ]);
    if (close) await this.close();
    const visit: Visit = {
      kind: plan.kind,
      profile: 'none',
      url: plan.url,
      startedAt,
      // Firefox does not tell which requests a service worker has answered, or what it asked the server for them.
      lacks: this.mayBeControlled || this.workers?.isControlled ? ['wire-status'] : undefined,
      boot,
      ...recordedIn(recording, plan.url, end),
      ...storage,
      workers: (this.workers?.workers ?? []).map(({ scriptUrl, state }, id) => ({
        id: String(id),
        scriptUrl,
        states: [state],
      })),
      screenshot,
    };
    return { visit, texts, links: end.screen?.links };
  }

  async close(): Promise<void> {
    await attempt(this.dead ? 1000 : 5000, this.bidi.send('browsingContext.close', { context: this.context }));
    this.recording.stop();
  }

  get page(): never {
    throw notInFirefox('Playwright');
  }

  awaitTakeover(): never {
    throw notInFirefox('An upgrade');
  }

  checkWorkerForUpdate(): never {
    throw notInFirefox('An upgrade');
  }
}
