import CachePolicy from 'http-cache-semantics';
import type { HttpHeaders } from '../visit.js';

export interface Freshness {
  /** How long a browser may reuse the response without asking. */
  seconds: number;
  /** `heuristic`: no header says, so the browser takes a tenth of the file's age. */
  basis: 'max-age' | 'heuristic' | 'none';
}

export function freshnessOf(headers: HttpHeaders): Freshness {
  const control = (headers['cache-control'] ?? '').toLowerCase();
  const options = { shared: false, immutableMinTimeToLive: 0 };
  const policy = new CachePolicy(
    { headers: {} },
    { status: 200, headers: { ...headers, 'cache-control': control } },
    options,
  );
  const stated = /(^|[\s,])max-age=/.test(control) || headers.expires !== undefined;
  const forbidden = /no-cache|no-store/.test(control) || /no-cache/i.test(headers.pragma ?? '') || headers.vary === '*';
  const seconds = forbidden ? 0 : policy.maxAge();
  if (stated || forbidden) {
    const staleFor =
      forbidden || control.includes('must-revalidate')
        ? 0
        : Number(/stale-while-revalidate=(\d+)/.exec(control)?.[1] ?? 0);
    return { seconds: seconds + staleFor, basis: seconds + staleFor > 0 ? 'max-age' : 'none' };
  }
  // A file published a moment ago has no lifetime yet, and gains one with every day that it stays.
  return { seconds, basis: headers['last-modified'] && !control.includes('must-revalidate') ? 'heuristic' : 'none' };
}

/** The headers that decide how long a response is kept, as sent. */
export function describeCaching(headers: HttpHeaders): string {
  if (headers['cache-control']) return `Cache-Control: ${headers['cache-control']}`;
  if (headers.expires) return `Expires: ${headers.expires}`;
  return headers['last-modified'] ? `no Cache-Control, Last-Modified: ${headers['last-modified']}` : 'no Cache-Control';
}

/** An answer for a missing file that is kept for no longer than this does no lasting harm. */
export const SHORT_LIFETIME_SECONDS = 3600;
