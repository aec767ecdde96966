// Why an app fails offline: for want of a file, which a worker should keep, or of an answer, which it should not.
import { isNetworkException } from '../../../dotnet/messages.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { describeRequest, hasBooted, isFailure } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { RequestRecord, Visit } from '../../../model/visit.js';
import { fileNameOf, pathOf, withoutQuery } from '../../../util/url.js';
import { explainedCrashesOf } from '../api/blame.js';
import type { Hit } from '../rule.js';

export type OfflineCause = 'offline' | 'offline-call' | 'offline-error' | 'needs-api' | 'query';

/** Whether a request is for something that is the same for every visitor. Anything else may be a user's data. */
function isForAFile({ url, type, method }: RequestRecord, { files }: Site): boolean {
  if (method !== 'GET') return false;
  if (isLoaderUrl(url) || files.some((file) => withoutQuery(file.url) === withoutQuery(url))) return true;
  return ['script', 'stylesheet', 'font'].includes(type) && !/\/api\//i.test(pathOf(url));
}

/** The files that failed although the cache has them. */
const missedForQuery = (missing: RequestRecord[], keys: Set<string>): Hit<OfflineCause>[] =>
  missing
    .filter(({ url }) => !keys.has(url) && keys.has(withoutQuery(url)))
    .map(({ url }) => ({
      cause: 'query',
      url,
      seen: `${fileNameOf(url)} is cached, and ${fileNameOf(url)}${new URL(url).search} does not match it`,
    }));

/** What went wrong in the offline visit. `keys` are the URLs in the worker's caches. */
export function offlineFailures(away: Visit, site: Site, keys: Set<string>): Hit<OfflineCause>[] {
  const rendered = hasBooted(away);
  const failed = away.requests.filter((request) => request.by === 'page' && isFailure(request));
  const missing = failed.filter((request) => isForAFile(request, site));
  const calls = failed.filter((request) => ['fetch', 'xhr'].includes(request.type) && !missing.includes(request));
  const crashes = explainedCrashesOf(away, site).map(({ text, fault }) => {
    // A script may have made the request for .NET, which then passes on the browser's words.
    const request = fault?.request ?? (isNetworkException(text) && missing.length === 0 ? calls.at(-1) : undefined);
    return { text, call: request && !isForAFile(request, site) ? request : undefined };
  });
  const ofCalls = crashes.flatMap(({ text, call }): Hit<OfflineCause>[] => {
    if (!call) return [];
    const hit: Hit<OfflineCause> = {
      url: withoutQuery(call.url),
      seen: describeRequest(call),
      ...(rendered ? { cause: 'needs-api', severity: 'warning' } : { cause: 'offline-call' }),
    };
    return [hit, { ...hit, seen: text, minor: true }];
  });
  const other = crashes.find(({ call }) => !call);
  if (rendered ? !other : ofCalls.length > 0) return ofCalls;

  const ofQueries = missedForQuery(missing, keys);
  if (ofQueries.length > 0) return [...ofQueries, ...ofCalls];
  const cause = rendered ? 'offline-error' : 'offline';
  return [
    { cause, seen: (rendered ? other?.text : away.boot.reason) ?? 'nothing was rendered' },
    ...missing.map(({ url }): Hit<OfflineCause> => ({ cause, url, seen: 'the worker had no answer' })),
    ...ofCalls,
  ];
}
