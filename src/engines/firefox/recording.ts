import { z } from 'zod';
import { isDotnetCall } from '../../dotnet/initiator.js';
import { createHooks } from '../../gather/probe/hooks.js';
import { PROBE_BINDING } from '../../gather/probe/report.js';
import { probeScript } from '../../gather/probe/script.js';
import { type Heard, MessageStore } from '../../gather/recording/message-store.js';
import { type RecordingPlan, VisitLog } from '../../gather/recording/visit-log.js';
import { attempt } from '../../util/wait.js';
import { digestFailureIn } from '../error-texts.js';
import type { Bidi } from './bidi.js';
import { type BidiEvent, bufferOf, bytesSchema } from './events.js';
import { corsRefusalIn, heardIn, violationIssue } from './messages.js';
import { FirefoxNetworkLog } from './network-log.js';
import { framesIn, pageNewsSchema, watchPage } from './page-watch.js';

const CHANNELS = { probe: 'probe', news: 'news' };

/** The script that runs first in each document, with the channels that it reports on. `before` runs ahead of it. */
export const preloadScript = (ready: string | undefined, before: string) => ({
  functionDeclaration: `(report, tell) => {
    if (!location.protocol.startsWith('http')) return;
    ${before}
    Object.defineProperty(window, '${PROBE_BINDING}', { value: report });
    (${watchPage.toString()})((${createHooks.toString()})(), tell);
    ${probeScript(ready)}
  }`,
  arguments: Object.values(CHANNELS).map((channel) => ({ type: 'channel', value: { channel } })),
});

/** Receives every event of one visit in Firefox, and hands each to the logs that want it. */
export class FirefoxRecording extends VisitLog {
  readonly network = new FirefoxNetworkLog();
  readonly log = new MessageStore();
  readonly stop: () => void;
  private readonly frames = new Set<string>();

  constructor(
    private readonly bidi: Bidi,
    private readonly tab: string,
    plan: RecordingPlan,
  ) {
    super(plan);
    this.stop = bidi.listen((event) => this.onEvent(event));
  }

  /** Undefined for what belongs to another tab, or to none. */
  private roleOf(context: string | null | undefined): 'page' | 'frame' | undefined {
    return context === this.tab ? 'page' : this.frames.has(context ?? '') ? 'frame' : undefined;
  }

  private onEvent(event: BidiEvent): void {
    if (event.method === 'browsingContext.contextCreated') {
      if (this.roleOf(event.params.parent)) this.frames.add(event.params.context);
    } else if (event.method === 'script.message') {
      const { channel, data, source } = event.params;
      if (source.context !== this.tab) return;
      if (channel === CHANNELS.probe) this.onProbe(data.value);
      else this.onNews(data.value);
    } else if (event.method === 'log.entryAdded') {
      const by = this.roleOf(event.params.source.context);
      if (by) this.onLine(heardIn(event.params, by));
    } else {
      const by = this.roleOf(event.params.context);
      const id = by && this.network.add(event, by);
      if (id) this.onRequestEvent(id);
    }
  }

  private onLine(heard: Heard): void {
    // The body of a script that is refused for its type is dropped, and Firefox then complains of the hash of nothing.
    if (this.network.wasRefusedForType(digestFailureIn(heard.text)?.url)) return;
    const refusal = heard.kind === 'browser-error' && corsRefusalIn(heard.text);
    if (refusal) {
      this.network.onCorsRefusal(refusal);
      for (const id of this.network.idsOf(refusal.url)) this.onRequestEvent(id);
    }
    this.watch.onMessage(this.log.addMessage(heard), performance.now());
  }

  private onNews(json: string): void {
    const news = pageNewsSchema.safeParse(JSON.parse(json)).data;
    if (!news) return;
    if ('blocked' in news) return this.log.addIssue(violationIssue(news.blocked, news.directive, news.source));
    if (!isDotnetCall(framesIn(news.stack))) return;
    this.network.onDotnetCall(news.fetched);
    for (const id of this.network.idsOf(news.fetched).slice(-1)) this.onRequestEvent(id);
  }

  private onRequestEvent(id: string): void {
    const request = this.network.latest(id);
    if (!request) return;
    this.onRequest(id, request, async () => {
      const asked = this.bidi.send('network.getData', { dataType: 'response', request: id });
      // Firefox never answers for some bodies that come from its cache, such as that of a preloaded script.
      const data = await (request.source === 'network' || request.type === 'document' ? asked : attempt(2000, asked));
      return bufferOf(z.object({ bytes: bytesSchema }).parse(data).bytes);
    });
  }
}
