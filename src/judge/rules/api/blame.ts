import { crashesOf, type Crash } from '../../../dotnet/crashes.js';
import { knownErrorIn } from '../../../dotnet/known-errors.js';
import { isNetworkException } from '../../../dotnet/messages.js';
import type { Site } from '../../../model/run.js';
import type { RequestRecord, Visit } from '../../../model/visit.js';
import { pathOf } from '../../../util/url.js';
import { blockedScriptBehind } from '../assets/blocked-script.js';
import { requestFaultsOf, type RequestFault } from './request-faults.js';

/** Requests and messages are timed on two clocks. */
const CLOCK_SLACK_MS = 20;
/** How soon after a failure an exception that does not name it may still be its result. */
const PROMPTLY_MS = 2000;

/** Thrown by code that reads the missing data, or by an API client that has wrapped the failure. */
const DATA_EXCEPTION = /(Http|Api|Rpc|GraphQL|Json|NullReference|ArgumentNull)\w*Exception|Arg_NullReferenceException/i;

const answeredAt = ({ responseMs, endMs }: RequestRecord): number => responseMs ?? endMs ?? Infinity;

/** Whether an exception's words, without its stack, are those of this failure as the app saw it. */
function describes(words: string, { request, answer }: RequestFault): boolean {
  if (pathOf(request.url).length > 1 && words.includes(pathOf(request.url))) return true;
  if (answer.source === 'failed') return isNetworkException(words);
  if (answer.status === 200)
    return /ExpectedStartOfValueNotFound|'<' is an invalid|parsing value: <|text\/html/.test(words);
  return new RegExp(`\\b${answer.status}\\b`).test(words) && /status|http|response/i.test(words);
}

/** The failed request that led to an exception: the latest one that it describes, else one that came just before it. */
export function faultBehind(
  { text, atMs = Infinity }: Omit<Crash, 'kind'>,
  faults: RequestFault[],
  visit: Visit,
): RequestFault | undefined {
  const words = text.replace(/^\s+at .*/gm, '');
  const cameBefore = (request: RequestRecord) => answeredAt(request) <= atMs + CLOCK_SLACK_MS;
  const earlier = faults
    .filter(({ answer }) => cameBefore(answer))
    .sort((a, b) => answeredAt(a.answer) - answeredAt(b.answer));
  const [described, latest] = [earlier.findLast((fault) => describes(words, fault)), earlier.at(-1)];
  if (described || !latest || !DATA_EXCEPTION.test(words) || knownErrorIn(words)) return described;
  const failedAt = answeredAt(latest.answer);
  const overtaken = visit.requests.some(
    (other) => other.fromDotnet && answeredAt(other) > failedAt && cameBefore(other),
  );
  return atMs - failedAt < PROMPTLY_MS && !overtaken ? latest : undefined;
}

export interface ExplainedCrash extends Crash {
  fault: RequestFault | undefined;
}

export function explainedCrashesOf(visit: Visit, site: Site): ExplainedCrash[] {
  const faults = requestFaultsOf(visit, site);
  return crashesOf(visit).map((crash) => ({ ...crash, fault: faultBehind(crash, faults, visit) }));
}

/** The crashes that a visitor of the deployed site would meet too: not those of a missing back end, or of a blocked script. */
export const realCrashesOf = (visit: Visit, site: Site): ExplainedCrash[] =>
  explainedCrashesOf(visit, site).filter(
    ({ fault, text }) => fault?.cause !== 'no-back-end' && !blockedScriptBehind(text, visit, site),
  );
