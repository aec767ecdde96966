// What can be learnt of a page that started before bootlens attached. The browser replays its console, and Resource
// Timing has its statuses. Nothing is put into the page.
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { isLoaderUrl } from '../../dotnet/names.js';
import { failedCallIn, isWebViewException } from '../../dotnet/web-view.js';
import type { PageFacts } from '../../gather/recording/page-end.js';
import { VisitLog } from '../../gather/recording/visit-log.js';
import type { VisitPlan } from '../../gather/session.js';
import type { Boot, InteropFailure, LoadedText, Message, RequestRecord } from '../../model/visit.js';
import { TargetError } from '../../util/errors.js';
import { clip, formatMs } from '../../util/format.js';
import { extensionOf, isFileUrl } from '../../util/url.js';
import { attempt } from '../../util/wait.js';
import type { CdpTarget } from '../chromium/attached-targets.js';
import type { Cdp } from '../chromium/cdp.js';
import type { MessageLog } from '../chromium/message-log.js';
import { isFailedRequestLine } from '../error-texts.js';
import { loadedDocument } from './page-fetch.js';

/** How long a page must stay as it is, once it has rendered or has logged an error. */
const QUIET_MS = { rendered: 300, failed: 1500 };

const stateSchema = z.object({
  url: z.string(),
  title: z.string(),
  baseUri: z.string(),
  secureContext: z.boolean(),
  crossOriginIsolated: z.boolean(),
  blazor: z.boolean(),
  loaded: z.boolean(),
  rendered: z.boolean(),
  /** Set on the browser's own error page: the error that it shows. */
  networkError: z.string().optional(),
  entries: z.array(
    z.object({
      url: z.string(),
      initiator: z.string(),
      status: z.number(),
      bytes: z.number(),
      startMs: z.number(),
      endMs: z.number(),
    }),
  ),
});
type PageState = z.infer<typeof stateSchema>;

/** Runs in the page. */
function readState(): PageState {
  // Blazor keeps its tree in symbols on the nodes, and marks the place of each component or markup block with a comment.
  const isBlazors = (node: Node) => node.nodeValue === '!' && Object.getOwnPropertySymbols(node).length > 0;
  const comments = document.createTreeWalker(document, NodeFilter.SHOW_COMMENT);
  while (comments.nextNode() && !isBlazors(comments.currentNode));
  const entries = ['navigation', 'resource'].flatMap(
    (type) => performance.getEntriesByType(type) as PerformanceResourceTiming[],
  );
  return {
    url: location.href,
    title: document.title,
    baseUri: document.baseURI,
    secureContext: isSecureContext,
    crossOriginIsolated,
    blazor: 'Blazor' in window,
    loaded: document.readyState === 'complete' && location.protocol !== 'about:',
    rendered: isBlazors(comments.currentNode),
    networkError:
      location.protocol === 'chrome-error:'
        ? (/ERR_[A-Z_]+/.exec(document.documentElement.innerText)?.[0] ?? 'a network error')
        : undefined,
    entries: entries.map((entry) => ({
      url: entry.name,
      initiator: entry.initiatorType,
      status: entry.responseStatus,
      bytes: entry.decodedBodySize,
      startMs: entry.startTime,
      endMs: entry.responseEnd,
    })),
  };
}

function requestOf(
  { url, initiator, status, bytes, ...times }: PageState['entries'][number],
  messages: Message[],
): RequestRecord {
  const byExtension: Record<string, string> = { '.js': 'script', '.mjs': 'script', '.css': 'stylesheet' };
  const byInitiator: Record<string, string> = { navigation: 'document', img: 'image', fetch: 'fetch' };
  // Resource Timing has no status for a request that failed, nor for a file of another origin.
  const failure =
    status === 0 ? messages.find((line) => line.url === url && isFailedRequestLine(line.text)) : undefined;
  return {
    url,
    method: 'GET',
    type: byInitiator[initiator] ?? byExtension[extensionOf(url)] ?? 'other',
    by: 'page',
    source: failure ? 'failed' : 'network',
    error: failure?.text,
    status: status || null,
    wireStatus: status || null,
    transferBytes: bytes,
    decodedBytes: bytes,
    ...times,
    responseMs: null,
    requestHeaders: {},
    responseHeaders: {},
  };
}

/** Where the browser shows its error page, the page's own request is in no entry, and is the only one that was made. */
function requestsOf({ entries, networkError }: PageState, pageUrl: string, messages: Message[]): RequestRecord[] {
  if (networkError === undefined)
    return entries.filter(({ url }) => isFileUrl(url)).map((entry) => requestOf(entry, messages));
  const entry = { url: pageUrl, initiator: 'navigation', status: 0, bytes: 0, startMs: 0, endMs: 0 };
  return [{ ...requestOf(entry, []), source: 'failed', error: networkError }];
}

/** The errors that can be why a page has not rendered, the most telling first. */
const reasonsIn = (messages: Message[]): Message[] => [
  ...messages.filter(({ kind }) => kind === 'page-error'),
  ...messages.filter(isWebViewException),
  ...messages.filter(({ kind, url = '' }) => kind === 'browser-error' && isLoaderUrl(url)),
];

function bootOf(state: PageState, messages: Message[]): Boot {
  const untimed = { readyMs: null, runtimeMs: null };
  if (state.rendered) return { outcome: 'ready', ...untimed };
  const [first] = reasonsIn(messages);
  const failure = first && isWebViewException(first) ? 'first-render' : 'error';
  return { outcome: 'failed', ...untimed, failure, reason: clip(first?.text ?? 'no component had rendered', 600) };
}

/** Reads the page until it has stopped changing. One that is still starting gets as long as a visit has to settle. */
async function awaitSteadyState(cdp: Cdp, log: MessageLog, plan: VisitPlan): Promise<PageState> {
  const deadline = performance.now() + plan.timeoutMs;
  const expression = `(${readState.toString()})()`;
  let last = { text: '', since: 0 };
  for (;;) {
    plan.signal?.throwIfAborted();
    const answer = await attempt(plan.timeoutMs, cdp.send('Runtime.evaluate', { expression, returnByValue: true }));
    const state = stateSchema.safeParse(answer?.result.value).data;
    const [messages, now] = [log.messages(NaN), performance.now()];
    const text = `${state?.loaded} ${state?.rendered} ${messages.length}`;
    if (text !== last.text) last = { text, since: now };
    const hasFailed =
      reasonsIn(messages).length > 0 || !!state?.networkError || (state?.entries[0]?.status ?? 0) >= 400;
    const quietMs = state?.rendered ? QUIET_MS.rendered : hasFailed ? QUIET_MS.failed : plan.settleMs;
    if (state && ((state.loaded && now - last.since >= quietMs) || now >= deadline)) return state;
    if (!cdp.connected) throw new TargetError('The web view closed while bootlens was looking at it.');
    if (now >= deadline)
      throw new TargetError(`The web view's page did not answer within ${formatMs(plan.timeoutMs)}.`);
    await sleep(50);
  }
}

/** Stands for the recording of a visit that bootlens did not see. */
export class LateLook extends VisitLog {
  readonly network = {
    overflowed: false,
    startWallMs: NaN,
    records: () => this.found.map((record) => ({ id: record.url, record })),
  };
  readonly stop = (): void => undefined;
  private found: RequestRecord[] = [];
  private pageUrl = '';

  /** `log` has heard the page since bootlens attached. */
  constructor(
    private readonly cdp: Cdp,
    private readonly target: CdpTarget,
    readonly log: MessageLog,
    private readonly visitPlan: VisitPlan,
  ) {
    super(visitPlan);
  }

  async readAsFound(): Promise<{ boot: Boot; page: PageFacts }> {
    const state = await awaitSteadyState(this.cdp, this.log, this.visitPlan);
    const [messages, asked] = [this.log.messages(NaN), this.visitPlan.url];
    this.pageUrl = state.networkError ? asked : (state.entries[0]?.url ?? asked);
    this.found = requestsOf(state, this.pageUrl, messages);
    const unseen = { runtimeVersion: null, environment: null, circuit: null };
    return {
      boot: bootOf(state, messages),
      page: { ...state, ...unseen, url: isFileUrl(state.url) ? state.url : asked },
    };
  }

  override async loadedTexts(): Promise<LoadedText[]> {
    const page = await loadedDocument(this.cdp, this.target.targetId, this.pageUrl);
    return 'body' in page ? [{ url: this.pageUrl, type: 'document', body: page.body }] : [];
  }

  override interopFailures(): InteropFailure[] {
    return this.log
      .messages(NaN)
      .filter(isWebViewException)
      .flatMap(({ text }) => failedCallIn(text) ?? []);
  }
}
