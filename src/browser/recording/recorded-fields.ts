import { documentOf } from '../../evidence/requests.js';
import { visitSchema, type CacheSnapshot, type Visit } from '../../model/visit.js';
import { messageOf } from '../../util/errors.js';
import { within } from '../../util/wait.js';
import type { ProbeReport } from '../probe/report.js';
import { VisitLog } from './visit-log.js';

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
export function recordedIn(recording: VisitLog, url: string, report: ProbeReport | undefined) {
  const requests = recording.requests();
  const finalUrl = report?.url ?? documentOf({ requests })?.url ?? url;
  return {
    finalUrl,
    document: visitSchema.shape.document.parse(report ?? { ...NO_DOCUMENT, baseUri: finalUrl }),
    requests,
    requestsDropped: recording.network.overflowed || undefined,
    messages: recording.log.messages(recording.network.startWallMs),
    issues: [...recording.log.issues],
    interop: recording.interopFailures(),
    workerError: recording.watch.page?.workerError,
  } satisfies Partial<Visit>;
}

export async function storageFrom(
  reading: Promise<CacheSnapshot[]>,
): Promise<Pick<Visit, 'cacheStorage' | 'cacheStorageError'>> {
  try {
    const cacheStorage = await within(20_000, reading);
    return cacheStorage ? { cacheStorage } : { cacheStorage: [], cacheStorageError: 'the page did not answer' };
  } catch (error) {
    return { cacheStorage: [], cacheStorageError: messageOf(error) };
  }
}
