import type { Throttling } from '../throttling.js';

/** What a profile adds to a load, over six connections. */
export const delayOf = (
  { down, latency }: Throttling,
  { bytes, requests }: { bytes: number; requests: number },
): number => (down > 0 ? (bytes / down) * 1000 : 0) + (latency * requests) / 6;
