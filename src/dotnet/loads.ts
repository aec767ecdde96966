import { isFailure, isHtml } from '../model/evidence/requests.js';
import type { RequestRecord } from '../model/visit.js';
import { isLoaderUrl } from './names.js';

/** Whether a request failed, or got an HTML page in place of a script or style. */
export const didNotLoad = (request: RequestRecord): boolean =>
  isFailure(request) ||
  (request.status === 200 &&
    isHtml(request.responseHeaders) &&
    (request.type === 'script' || request.type === 'stylesheet' || isLoaderUrl(request.url)));
