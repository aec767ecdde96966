import type { Boot } from '../../model/visit.js';
import { BootlensError, messageOf } from '../../util/errors.js';
import { formatMs } from '../../util/format.js';
import type { VisitLog } from './visit-log.js';

/** While files come in by the hundred, what a visit waits for changes faster than anyone can read. */
const TELL_EVERY_MS = 250;

export interface WaitLimits {
  signal?: AbortSignal;
  ready: string | undefined;
  timeoutMs: number;
  settleMs: number;
  /** Hears what the visit is waiting for, whenever that changes. */
  onWaiting?: (waitingFor: string[]) => void;
}

/** Waits for the moments of a visit, and tells what it is waiting for. */
export class Waiter {
  private told = { text: '', at: -Infinity };

  constructor(
    private readonly recording: VisitLog,
    private readonly plan: WaitLimits,
    private readonly connection: { readonly connected: boolean },
  ) {}

  /** Waits for the end of what the page has been made to do since it booted. */
  async settle(isClosed: () => boolean): Promise<void> {
    const since = performance.now();
    this.recording.watch.touch(since);
    await this.until(Math.max(this.plan.timeoutMs, this.plan.settleMs), () => {
      this.tellWaiting();
      return isClosed() || this.recording.watch.hasSettled(since, performance.now());
    });
  }

  /** Whether the page would answer no question after this boot. */
  isDeadAfter({ failure, outcome }: Boot): boolean {
    return failure === 'crash' || (outcome === 'timeout' && this.recording.watch.isFrozen(performance.now()));
  }

  private tellWaiting(): void {
    const [{ onWaiting }, at] = [this.plan, performance.now()];
    if (!onWaiting || at - this.told.at < TELL_EVERY_MS) return;
    const waitingFor = this.recording.watch.waitingFor();
    if (waitingFor.length === 0 || waitingFor.join() === this.told.text) return;
    this.told = { text: waitingFor.join(), at };
    onWaiting(waitingFor);
  }

  /** Navigates, and waits until the app has booted and settled, or has failed. */
  async boot(navigate: () => Promise<{ errorText?: string }>): Promise<Boot> {
    const { timeoutMs, signal, ready } = this.plan;
    const { watch, wakeUp } = this.recording;
    const deadline = performance.now() + timeoutMs;
    let navigation: { errorText?: string } | undefined;
    navigate().then(
      (result) => (navigation = result),
      (error: unknown) => (navigation = { errorText: messageOf(error) }),
    );
    for (;;) {
      signal?.throwIfAborted();
      const now = performance.now();
      if (!this.connection.connected) watch.onCrash('the browser');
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

  async until(atMostMs: number, holds: () => boolean): Promise<void> {
    const deadline = performance.now() + atMostMs;
    while (!holds() && performance.now() < deadline && this.connection.connected) {
      this.plan.signal?.throwIfAborted();
      await this.recording.wakeUp.sleep(20);
    }
  }
}
