import { finalHop } from '../../../model/evidence/requests.js';
import type { RequestRecord, Visit } from '../../../model/visit.js';

/** The page and its worker report their requests from two threads. */
const SLACK_MS = 50;

/**
 * The last hop of the request that a service worker made in order to answer one of the page. It tells what happened on
 * the network, where the page's own record has only what the worker made of that.
 */
export function requestBehind(answer: RequestRecord, visit: Visit): RequestRecord | undefined {
  if (answer.wireStatus !== null || !['service-worker', 'failed'].includes(answer.source)) return undefined;
  const later = visit.requests.filter(
    (other) => other.url === answer.url && other.method === answer.method && other.startMs >= answer.startMs,
  );
  const own = later.find(({ by }) => by === 'service-worker');
  const endMs = (answer.endMs ?? Infinity) + SLACK_MS;
  const isForRetry = later.some(
    ({ by, startMs }) => by !== 'service-worker' && startMs > answer.startMs && startMs <= (own?.startMs ?? 0),
  );
  return own && !(isForRetry && own.startMs > endMs) ? finalHop(visit, own) : undefined;
}
