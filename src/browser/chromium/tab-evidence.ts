import { documentOf } from '../../evidence/requests.js';
import type { Certificates } from '../../model/access.js';
import { type Visit, visitSchema } from '../../model/visit.js';
import { messageOf } from '../../util/errors.js';
import { unique } from '../../util/lists.js';
import { isHttp, originOf, sameOrigin } from '../../util/url.js';
import { attempt, within } from '../../util/wait.js';
import type { ProbeReport } from '../probe/report.js';
import type { CdpTarget } from './attached-targets.js';
import { readCacheStorage } from './cache-storage.js';
import type { Cdp } from './cdp.js';
import type { Recording } from './recording.js';

export async function storageOf(
  cdp: Cdp,
  tab: CdpTarget,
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

export async function screenshotOf(cdp: Cdp, tab: CdpTarget): Promise<string | undefined> {
  const shot = await attempt(
    5000,
    cdp.send('Page.captureScreenshot', { format: 'jpeg', quality: 60, optimizeForSpeed: true }, tab.sessionId),
  );
  return shot && `data:image/jpeg;base64,${shot.data}`;
}

/** The server certificates that the browser found valid during the visit. */
export async function certificatesOf(cdp: Cdp, tab: CdpTarget, requests: Visit['requests']): Promise<Certificates> {
  const secure = requests.filter(
    ({ url, wireStatus, untrusted }) => url.startsWith('https:') && wireStatus !== null && !untrusted,
  );
  const found = await Promise.all(
    unique(secure.map(({ url }) => originOf(url))).map(async (origin) => {
      const chain = await attempt(2000, cdp.send('Network.getCertificate', { origin }, tab.sessionId));
      return chain?.tableNames.slice(0, 1).map((leaf) => [origin, leaf] as const) ?? [];
    }),
  );
  return Object.fromEntries(found.flat());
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

/** The fields of a visit that come from its events. `report` is the probe's last report, if a page loaded. */
export function recordedIn(recording: Recording, url: string, report: ProbeReport | undefined) {
  const requests = recording.requests();
  const finalUrl = report?.url ?? documentOf({ requests })?.url ?? url;
  return {
    finalUrl,
    document: visitSchema.shape.document.parse(report ?? { ...NO_DOCUMENT, baseUri: finalUrl }),
    requests,
    requestsDropped: recording.network.overflowed || undefined,
    messages: recording.log.messages(1000 * recording.network.startOn('wallTime')),
    issues: [...recording.log.issues],
    interop: recording.interopFailures(),
    workerError: recording.watch.page?.workerError,
  } satisfies Partial<Visit>;
}

/** The service workers of the site itself, without those of an embedded frame or of an extension. */
export const ownWorkers = (recording: Recording, url: string): Visit['workers'] =>
  recording.workers.lives().filter(({ scriptUrl }) => isHttp(scriptUrl) && sameOrigin(scriptUrl, url));
