import { isLoaderUrl } from '../../dotnet/names.js';
import { finalHop, isFailure, isHtml, redirectTargets } from '../../model/requests.js';
import type { Site } from '../../model/run.js';
import { extensionOf, isAtOrBelow, isLoopback, originOf, pathOf, sameOrigin, withoutQuery } from '../../model/url.js';
import type { RequestRecord, Visit } from '../../model/visit.js';

export type FaultCause = 'status' | 'cors' | 'unreachable' | 'localhost' | 'mixed-content' | 'html' | 'no-back-end';

/** A request of the app's .NET code that went wrong. */
export interface RequestFault {
  request: RequestRecord;
  /** The last hop of its redirects. */
  answer: RequestRecord;
  /** `no-back-end`: the way in which bootlens serves or fences the site is to blame, and not the site. */
  cause: FaultCause;
  /** What became of the request, as the end of a sentence that starts with it. */
  what: string;
}

type Fault = Pick<RequestFault, 'cause' | 'what'>;

const hostOf = (url: string): string => new URL(url).hostname;

/** The server's own status. The page sees none where CORS hides the answer. */
export const statusOf = ({ wireStatus, status }: RequestRecord): number =>
  (wireStatus === 304 ? status : wireStatus) ?? status ?? 0;

function describeCors({ corsError = '', corsDetail = '' }: RequestRecord, origin: string): string {
  const answer = corsError.startsWith('Preflight') ? "the preflight's answer" : 'its answer';
  const reasons: [RegExp, string][] = [
    [/MissingAllowOriginHeader/, `${answer} has no Access-Control-Allow-Origin header for ${origin}`],
    [
      /AllowOriginMismatch|InvalidAllowOriginValue/,
      `Access-Control-Allow-Origin in ${answer} is ${corsDetail}, not ${origin}`,
    ],
    [/MultipleAllowOriginValues/, `${answer} has Access-Control-Allow-Origin more than once`],
    [
      /WildcardOriginNotAllowed/,
      'Access-Control-Allow-Origin is *, which does not hold for a request with credentials',
    ],
    [/InvalidAllowCredentials/, `${answer} has no "Access-Control-Allow-Credentials: true"`],
    [/HeaderDisallowed/, `the preflight's Access-Control-Allow-Headers lacks ${corsDetail}`],
    [/MethodDisallowed/, `the preflight's Access-Control-Allow-Methods lacks ${corsDetail}`],
    [
      /PreflightInvalidStatus|PreflightDisallowedRedirect/,
      'the preflight (OPTIONS) was not answered with a 2xx status',
    ],
  ];
  return `was refused by CORS: ${reasons.find(([pattern]) => pattern.test(corsError))?.[1] ?? corsError}`;
}

function describeNetworkError({ error = 'no answer' }: RequestRecord): string {
  if (error.includes('CONNECTION_REFUSED')) return 'found nothing listening at that address';
  if (error.includes('NAME_NOT_RESOLVED')) return 'went to a host name that does not resolve';
  return `failed with ${error}`;
}

/** What went wrong, as a visitor of the deployed site would meet it. */
function faultIn(answer: RequestRecord, pageUrl: string): Fault | undefined {
  const status = statusOf(answer);
  if (!isFailure(answer)) {
    const redirected = answer.status === 200 && isHtml(answer.responseHeaders);
    return redirected ? { cause: 'html', what: 'got an HTML page where JSON was expected' } : undefined;
  }
  if (answer.blockedReason === 'mixed-content')
    return { cause: 'mixed-content', what: 'was blocked: an https page may not call an http address' };
  // An error page often has no CORS headers either. Its status is the cause then.
  if (status >= 400) return { cause: 'status', what: `gave HTTP ${status}` };
  const isLocalAccess = /Network/.test(answer.corsError ?? '');
  if (answer.corsError && !isLocalAccess) return { cause: 'cors', what: describeCors(answer, originOf(pageUrl)) };
  const what = isLocalAccess ? 'was refused: the page may not reach a local network' : describeNetworkError(answer);
  return isLoopback(hostOf(answer.url)) && hostOf(answer.url) !== hostOf(pageUrl)
    ? {
        cause: isLoopback(hostOf(pageUrl)) ? 'unreachable' : 'localhost',
        what: `${what}, and localhost is each visitor's own machine`,
      }
    : { cause: 'unreachable', what };
}

const isForwarded = ({ proxyPaths = [] }: Site, url: string): boolean =>
  proxyPaths.some((path) => isAtOrBelow(path, new URL(url).pathname));

/** `data/rates.json` belongs in the folder. `orders/7` and anything below `/api/` are for a back end to answer. */
const namesAFile = ({ url, method }: RequestRecord): boolean =>
  method === 'GET' &&
  /^\.(?!as[hmp]x|php|svc)[a-z][a-z0-9]{1,4}$/.test(extensionOf(url)) &&
  !/\/api\//i.test(pathOf(url));

/** Why the fault is of bootlens's own making, if it is. */
function ownDoing(fault: Fault, answer: RequestRecord, site: Site, pageUrl: string): string | undefined {
  const { url, error = '', corsError = '' } = answer;
  if (site.loopbackOnly && error.includes('NAME_NOT_RESOLVED') && !isLoopback(hostOf(url)))
    return 'was blocked by --loopback-only';
  const originRefused = /MissingAllowOriginHeader|AllowOriginMismatch|PreflightInvalidStatus/.test(corsError);
  if (originRefused && (site.folder ?? site.upstream) && isLoopback(hostOf(pageUrl)))
    return 'was refused by CORS, which does not allow the loopback origin that bootlens serves from';
  if (!site.folder) return undefined;
  if (!sameOrigin(url, pageUrl)) return ['unreachable', 'localhost'].includes(fault.cause) ? fault.what : undefined;
  return isForwarded(site, url) || namesAFile(answer) ? undefined : 'went to the served folder, which has no back end';
}

/** Those of one visit, in the order in which they began. */
export function requestFaultsOf(visit: Visit, site: Site): RequestFault[] {
  const own = visit.requests.filter(({ fromDotnet, url }) => fromDotnet && !isLoaderUrl(url));
  const hops = redirectTargets(own);
  return own
    .filter(({ url }) => !hops.has(url))
    .flatMap((request): RequestFault[] => {
      const answer = finalHop(visit, request);
      const fault = faultIn(answer, visit.finalUrl);
      if (!fault) return [];
      const ours = ownDoing(fault, answer, site, visit.finalUrl);
      if (ours) return [{ request, answer, cause: 'no-back-end', what: ours }];
      const redirect = answer === request ? '' : `was redirected to ${withoutQuery(answer.url)}, which `;
      const proxy = site.folder && isForwarded(site, answer.url) ? ' through --proxy-path' : '';
      return [{ request, answer, cause: fault.cause, what: redirect + fault.what + proxy }];
    });
}
