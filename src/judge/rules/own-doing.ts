// What bootlens itself did to a visit. Nothing that follows from it is the site's fault.
import { blockerOf, networkErrorIn } from '../../engines/error-texts.js';
import { MADE_UP_ORIGIN } from '../../model/names.js';
import type { Site } from '../../model/run.js';
import type { RequestRecord } from '../../model/visit.js';
import { isLoopback, originOf } from '../../util/url.js';

/** Whether --loopback-only kept a request from its host. */
export const wasBlocked = ({ loopbackOnly }: Site, request: RequestRecord): boolean =>
  !!loopbackOnly &&
  request.wireStatus === null &&
  request.error !== undefined &&
  !blockerOf(request) &&
  !isLoopback(new URL(request.url).hostname) &&
  // Only a name that "resolve" has sent to loopback can get as far as a refused connection.
  networkErrorIn(request.error) !== 'refused';

/** Whether the page is on this machine, under a loopback address or the name that bootlens has made up. */
export const isOnThisMachine = (pageUrl: string): boolean =>
  isLoopback(new URL(pageUrl).hostname) || originOf(pageUrl) === MADE_UP_ORIGIN;

/** Whether bootlens serves the site under an address of its own, which the site's back ends know nothing of. */
export const isAtOurAddress = ({ folder, server, upstream }: Site, pageUrl: string): boolean =>
  !!(folder ?? server ?? upstream) && isOnThisMachine(pageUrl);
