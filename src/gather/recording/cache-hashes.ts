import { z } from 'zod';
import { isBootCache } from '../../dotnet/boot-cache.js';
import { isOfflineCache } from '../../dotnet/names.js';

/** Runs in the page: hashing there spares sending every body across as base64. */
export async function hashEntries(cacheName: string): Promise<[string, string][]> {
  const cache = await caches.open(cacheName);
  const [requests, responses] = await Promise.all([cache.keys(), cache.matchAll()]);
  const hashes: [string, string][] = [];
  const pending = requests.map((request, index) => ({ url: request.url, response: responses[index] }));
  const work = async () => {
    for (let entry = pending.pop(); entry?.response; entry = pending.pop()) {
      const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await entry.response.arrayBuffer()));
      hashes.push([entry.url, `sha256-${btoa(String.fromCharCode(...digest))}`]);
    }
  };
  await Promise.all(Array.from({ length: 16 }, work));
  return hashes;
}

/** Only the loader's cache and the service worker's own have a list of hashes to be held against. */
export const isWorthHashing = (cacheName: string): boolean => isBootCache(cacheName) || isOfflineCache(cacheName);

export const hashedEntriesFrom = (value: unknown): [url: string, hash: string][] =>
  z.array(z.tuple([z.string(), z.string()])).parse(value);
