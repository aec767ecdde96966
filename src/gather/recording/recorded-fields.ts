import { documentOf } from '../../model/evidence/requests.js';
import { type CacheSnapshot, screenSchema, type Visit, visitSchema } from '../../model/visit.js';
import { messageOf } from '../../util/errors.js';
import { isFileUrl } from '../../util/url.js';
import { within } from '../../util/wait.js';
import { awayTest, type PageEnd, type PageFacts } from './page-end.js';
import type { VisitLog } from './visit-log.js';

const NO_DOCUMENT = {
  title: '',
  secureContext: false,
  crossOriginIsolated: false,
  blazor: false,
  runtimeVersion: null,
  environment: null,
  circuit: null,
};

/** The probe's report from the page that a visit is about, if one loaded. */
export const reportOf = ({ page }: PageEnd): PageFacts | undefined => (page && isFileUrl(page.url) ? page : undefined);

/** The fields of a visit that come from its events, and from the page as its boot ended. */
export function recordedIn(recording: VisitLog, url: string, end: PageEnd) {
  const report = reportOf(end);
  const all = recording.requests();
  const wasAway = awayTest(end, all);
  const requests = all.filter(
    ({ type, by, startMs }) => type === 'document' || by === 'service-worker' || !wasAway(startMs),
  );
  const finalUrl = report?.url ?? documentOf({ requests })?.url ?? url;
  return {
    finalUrl,
    document: visitSchema.shape.document.parse(report ?? { ...NO_DOCUMENT, baseUri: finalUrl }),
    phases: end.phases,
    screen: end.screen && screenSchema.parse(end.screen),
    landing: end.landing,
    requests,
    requestsDropped: recording.network.overflowed || undefined,
    messages: recording.log
      .messages(recording.network.startWallMs)
      .filter(({ by, atMs }) => by === 'service-worker' || !wasAway(atMs)),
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
