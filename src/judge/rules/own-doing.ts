// What bootlens itself did to a visit. Nothing that follows from it is the site's fault.
import { blockerOf, fitsLoopbackOnly } from '../../engines/error-texts.js';
import { MADE_UP_ORIGIN } from '../../model/names.js';
import type { Site } from '../../model/run.js';
import type { RequestRecord } from '../../model/visit.js';
import { isLoopback, originOf } from '../../util/url.js';

/** Whether --loopback-only kept a request from its host. It has no say in a web view, which bootlens did not start. */
export const wasBlocked = ({ loopbackOnly, webView }: Site, request: RequestRecord): boolean =>
  !!loopbackOnly &&
  !webView &&
  request.wireStatus === null &&
  !blockerOf(request) &&
  fitsLoopbackOnly(request.error) &&
  !isLoopback(new URL(request.url).hostname);

/** Whether the page is on this machine, under a loopback address or the name that bootlens has made up. */
export const isOnThisMachine = (pageUrl: string): boolean =>
  isLoopback(new URL(pageUrl).hostname) || originOf(pageUrl) === MADE_UP_ORIGIN;

/** Whether bootlens serves the site under an address of its own, which the site's back ends know nothing of. */
export const isAtOurAddress = ({ folder, server, upstream }: Site, pageUrl: string): boolean =>
  !!(folder ?? server ?? upstream) && isOnThisMachine(pageUrl);
