import { PROBE_BINDING } from '../../gather/probe/report.js';
import { type RecordingPlan, VisitLog } from '../../gather/recording/visit-log.js';
import type { VisitContext } from '../../gather/session.js';
import type { AttachedTargets, CdpTarget } from './attached-targets.js';
import type { Cdp, CdpEvent } from './cdp.js';
import { MessageLog } from './message-log.js';
import { NetworkLog } from './network-log.js';
import { WorkerLog } from './worker-log.js';

/** Receives every DevTools event of one visit, and hands each to the logs that want it. */
export class Recording extends VisitLog {
  readonly network = new NetworkLog();
  readonly log = new MessageLog();
  override readonly workers = new WorkerLog();
  readonly stop: () => void;

  constructor(
    private readonly cdp: Cdp,
    private readonly targets: AttachedTargets,
    private readonly tab: CdpTarget,
    plan: RecordingPlan,
  ) {
    super(plan);
    this.stop = cdp.listen((event) => this.onEvent(event));
  }

  /** Waits for the statuses that responses have announced. */
  flush({ waiter }: VisitContext): Promise<void> {
    return waiter.until(2000, () => this.network.complete);
  }

  private onEvent(event: CdpEvent): void {
    const target = this.targets.sessions.get(event.sessionId ?? '');
    if (!target || (target.role === 'page' && target !== this.tab)) return;
    const inFrame =
      event.method === 'Network.requestWillBeSent' && target === this.tab && event.params.frameId !== this.tab.targetId;
    const id = this.network.add(event, inFrame ? 'frame' : target.role);
    if (id !== undefined) {
      if (/^Network\.(requestWillBeSent|loadingFinished|loadingFailed)$/.test(event.method))
        this.onRequestEvent(id, target);
      // .NET acts on a status before the body has ended.
      else if (event.method === 'Network.responseReceived' && this.dotnetRequests.has(id))
        this.onRequestEvent(id, target);
    } else if (event.method === 'Runtime.bindingCalled' && event.params.name === PROBE_BINDING) {
      this.onProbe(event.params.payload);
    } else if (event.method === 'Inspector.targetCrashed' && target === this.tab) {
      this.watch.onCrash('the tab');
    } else if (event.method.startsWith('ServiceWorker.')) {
      this.workers.add(event);
    } else {
      const message = this.log.add(event, target.role);
      if (message) this.watch.onMessage(message, performance.now());
    }
  }

  private onRequestEvent(id: string, { sessionId }: CdpTarget): void {
    const request = this.network.latest(id);
    if (!request) return;
    this.onRequest(id, request, async () => {
      const { body, base64Encoded } = await this.cdp.send('Network.getResponseBody', { requestId: id }, sessionId);
      return Buffer.from(body, base64Encoded ? 'base64' : 'utf8');
    });
  }
}
