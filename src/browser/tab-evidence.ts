import { messageOf } from '../model/errors.js';
import { documentOf } from '../model/requests.js';
import { sameOrigin } from '../model/url.js';
import { visitSchema, type Visit } from '../model/visit.js';
import { readCacheStorage } from './cache-storage.js';
import type { Cdp } from './cdp.js';
import type { ProbeReport } from './probe-report.js';
import type { Recording } from './recording.js';
import type { Target } from './targets.js';
import { attempt, within } from './wait.js';

export async function storageOf(
  cdp: Cdp,
  tab: Target,
  origin: string,
  hash: boolean,
): Promise<Pick<Visit, 'cacheStorage' | 'cacheStorageError'>> {
  try {
    const cacheStorage = await within(20_000, readCacheStorage(cdp, tab, origin, hash));
    return cacheStorage ? { cacheStorage } : { cacheStorage: [], cacheStorageError: 'the page did not answer' };
  } catch (error) {
    return { cacheStorage: [], cacheStorageError: messageOf(error) };
  }
}

export async function screenshotOf(cdp: Cdp, tab: Target): Promise<string | undefined> {
  const shot = await attempt(
    5000,
    cdp.send('Page.captureScreenshot', { format: 'jpeg', quality: 60, optimizeForSpeed: true }, tab.sessionId),
  );
  return shot && `data:image/jpeg;base64,${shot.data}`;
}

const NO_DOCUMENT = {
  title: '',
  secureContext: false,
  crossOriginIsolated: false,
  blazor: false,
  runtimeVersion: null,
  environment: null,
  circuit: null,
};

/** The part of a visit that was heard rather than asked for. `report` is the probe's, if a page loaded. */
export function recordedIn(recording: Recording, url: string, report: ProbeReport | undefined) {
  const requests = recording.requests();
  const finalUrl = report?.url ?? documentOf({ requests })?.url ?? url;
  return {
    finalUrl,
    document: visitSchema.shape.document.parse(report ?? { ...NO_DOCUMENT, baseUri: finalUrl }),
    requests,
    messages: [...recording.log.messages],
    issues: [...recording.log.issues],
    interop: recording.interopFailures(),
    workerError: recording.watch.page?.workerError,
  } satisfies Partial<Visit>;
}

/** An embedded frame may bring a worker of its own. */
export const ownWorkers = (recording: Recording, url: string): Visit['workers'] =>
  recording.workers.lives().filter(({ scriptUrl }) => sameOrigin(scriptUrl, url));
