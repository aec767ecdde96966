// Reads Cache Storage and the service workers from inside the page, since WebDriver BiDi has no commands for them.
import { z } from 'zod';
import { hashedEntriesFrom, hashEntries, isWorthHashing } from '../../gather/recording/cache-hashes.js';
import type { Evaluate } from '../../gather/recording/evaluate.js';
import { cacheSchema, type CacheSnapshot } from '../../model/visit.js';
import { attempt } from '../../util/wait.js';

const workersSchema = z.object({
  isControlled: z.boolean(),
  workers: z.array(
    z.object({
      scriptUrl: z.string(),
      state: z.enum(['installing', 'installed', 'activating', 'activated', 'redundant']).catch('installing'),
    }),
  ),
});
export type WorkerStates = z.infer<typeof workersSchema>;

/** Runs in the page. */
async function listCaches(): Promise<CacheSnapshot[]> {
  const keysOf = async (name: string) => (await (await caches.open(name)).keys()).map(({ url }) => url).sort();
  return Promise.all((await caches.keys()).map(async (name) => ({ name, keys: await keysOf(name) })));
}

/** Runs in the page. It waits for the end of an install, on which the next visit depends. */
async function listWorkers(): Promise<unknown> {
  const own = async () =>
    (await navigator.serviceWorker.getRegistrations()).flatMap(({ installing, waiting, active }) =>
      [installing, waiting, active].filter((worker) => worker !== null),
    );
  const first = await own();
  while (first.some(({ state }) => state === 'installing' || state === 'activating'))
    await new Promise((resolve) => first.forEach((worker) => worker.addEventListener('statechange', resolve)));
  const workers = first.map(({ scriptURL, state }) => ({ scriptUrl: scriptURL, state }));
  return { workers, isControlled: !!navigator.serviceWorker.controller };
}

export async function readWorkers(evaluate: Evaluate, waitMs: number): Promise<WorkerStates | undefined> {
  return workersSchema.safeParse(await attempt(waitMs, evaluate(`(${listWorkers.toString()})()`))).data;
}

export async function readCaches(evaluate: Evaluate, hash: boolean): Promise<CacheSnapshot[]> {
  const all = z.array(cacheSchema).parse(await evaluate(`(${listCaches.toString()})()`));
  for (const cache of all.filter(({ name }) => hash && isWorthHashing(name)))
    cache.hashes = Object.fromEntries(
      hashedEntriesFrom(await evaluate(`(${hashEntries.toString()})(${JSON.stringify(cache.name)})`)),
    );
  return all;
}
