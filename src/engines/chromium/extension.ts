import { resolve } from 'node:path';
import { WakeUp } from '../../gather/readiness/wake-up.js';
import type { LoadedExtension } from '../../gather/session.js';
import { limits } from '../../model/limits.js';
import { BootlensError, messageOf } from '../../util/errors.js';
import { firstLine } from '../../util/format.js';
import { unique } from '../../util/lists.js';
import { isExtensionUrl } from '../../util/url.js';
import { within } from '../../util/wait.js';
import type { AttachedTargets } from './attached-targets.js';
import type { Cdp } from './cdp.js';
import type { RunningBrowser } from './launch.js';
import { MessageLog } from './message-log.js';

/** How long the worker must be silent before it counts as done, and the longest wait for that. */
const WORKER = { quietMs: 300, atMostMs: 10_000 };

const cannotLoad = (version: string): BootlensError =>
  new BootlensError(
    `This browser (${version}) can't load extensions. An installed Chrome, Edge or Chromium can, if it is up to date, and a headless shell can't. Name one with --browser.`,
  );

/** Hears the background worker from before its first line. */
function listenToWorker(cdp: Cdp, targets: AttachedTargets): (baseUrl: string) => Promise<string[]> {
  const heard: { url: string; text: string }[] = [];
  const log = new MessageLog();
  const open = new Set<string>();
  const wakeUp = new WakeUp();
  let lastAt = performance.now();
  cdp.listen((event) => {
    const target = targets.sessions.get(event.sessionId ?? '');
    if (target?.role !== 'service-worker' || !isExtensionUrl(target.url)) return;
    lastAt = performance.now();
    if (event.method === 'Network.requestWillBeSent' && isExtensionUrl(event.params.request.url))
      open.add(event.params.requestId);
    if (event.method === 'Network.loadingFinished' || event.method === 'Network.loadingFailed')
      open.delete(event.params.requestId);
    const message = log.add(event, target.role);
    if (message && message.kind !== 'console-warning' && heard.length < limits.messagesPerVisit)
      heard.push({ url: target.url, text: message.text });
  });
  return async (baseUrl) => {
    const deadline = performance.now() + WORKER.atMostMs;
    while ((open.size > 0 || performance.now() - lastAt < WORKER.quietMs) && performance.now() < deadline)
      await wakeUp.sleep(50);
    return unique(heard.filter(({ url }) => url.startsWith(baseUrl)).map(({ text }) => text));
  };
}

/** Loads a folder as "Load unpacked" does. The --load-extension switch would accept folders that users can't load. */
export async function loadExtension(
  { context, cdp, version }: RunningBrowser,
  targets: AttachedTargets,
  folder: string,
): Promise<LoadedExtension> {
  const errorsOf = listenToWorker(cdp, targets);
  // The browser takes this command only over the pipe, which is Playwright's connection.
  const session = await context.browser()?.newBrowserCDPSession();
  if (!session) throw cannotLoad(version);
  try {
    const loaded = await within(30_000, session.send('Extensions.loadUnpacked', { path: resolve(folder) }));
    if (!loaded) throw cannotLoad(version);
    const baseUrl = `chrome-extension://${loaded.id}/`;
    return { baseUrl, workerErrors: () => errorsOf(baseUrl) };
  } catch (error) {
    const reason = /\(Extensions\.loadUnpacked\): ([^]*)/.exec(messageOf(error))?.[1]?.trim();
    if (!reason || /wasn't found|not available|not allowed|administrator|closed/i.test(firstLine(reason).slice(0, 60)))
      throw cannotLoad(version);
    return { refusal: reason };
  }
}
