import { isLoaderUrl } from '../../dotnet/names.js';
import { isMissing } from '../../evidence/files.js';
import { isFailure, isHtml } from '../../evidence/requests.js';
import type { Site } from '../../model/run.js';
import type { RequestRecord, Visit } from '../../model/visit.js';
import { unique } from '../../util/lists.js';

/** Whether a request failed, or got an HTML page in place of a script or style. */
export const didNotLoad = (request: RequestRecord): boolean =>
  isFailure(request) ||
  (request.status === 200 &&
    isHtml(request.responseHeaders) &&
    (request.type === 'script' || request.type === 'stylesheet' || isLoaderUrl(request.url)));

export const failedLoaderUrls = (visit: Visit | undefined): string[] =>
  unique(
    visit?.requests
      .filter((request) => request.by === 'page' && isLoaderUrl(request.url) && didNotLoad(request))
      .map(({ url }) => url),
  );

/** Whatever the sweep or the first visit found missing. */
export const missingUrls = ({ files, visits }: Site): string[] =>
  unique(
    [
      ...files.filter(isMissing),
      ...(visits[0]?.requests.filter((request) => request.type !== 'document' && didNotLoad(request)) ?? []),
    ].map(({ url }) => url),
  );
