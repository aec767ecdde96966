import { setTimeout as sleep } from 'node:timers/promises';
import type { Tab } from '../browser/tab.js';
import type { Visitor } from '../browser/visitor.js';
import { fatesOf } from '../compare/fates.js';
import { obsoleteKeys, purgeDelayOf } from '../dotnet/boot-cache.js';
import { findManifest } from '../dotnet/find-manifest.js';
import { redact } from '../model/redact.js';
import { hasBooted } from '../model/requests.js';
import type { Site } from '../model/run.js';
import type { Upgrade } from '../model/upgrade.js';
import type { Visit } from '../model/visit.js';
import { hasWaitingWorker } from '../model/workers.js';
import type { RunBuilder } from './run-builder.js';
import type { OpenTarget } from './target.js';
import { loadJourney } from './user-modules.js';

/** A PWA needs two visits. One more shows whether anything else mends itself. */
const MOST_VISITS = 3;
const PURGE_MARGIN_MS = 5000;

export interface Returns {
  visits: Visit[];
  returns: Upgrade['returns'];
  /** The registration lets the HTTP cache answer for the worker's imports. */
  importsCached: boolean;
}

async function isPurgeDue(tab: Tab, { manifest, files }: Site): Promise<boolean> {
  if (manifest.status !== 'read' || !manifest.cacheName) return false;
  return (await tab.caches()).some(
    (cache) => cache.name === manifest.cacheName && obsoleteKeys(cache, files).length > 0,
  );
}

/** .NET 8 and 9 purge long after the boot, and only if the tab is still open. */
async function awaitPurge(tab: Tab, after: Site, signal: AbortSignal | undefined): Promise<void> {
  if (after.manifest.status !== 'read') return;
  const deadline = performance.now() + purgeDelayOf(after.manifest) + PURGE_MARGIN_MS;
  while (performance.now() < deadline && (await isPurgeDue(tab, after))) await sleep(250, undefined, { signal });
}

/** Brings the visitor back until it runs the new build. */
export async function comeBack(
  run: RunBuilder,
  visitor: Visitor,
  target: OpenTarget,
  before: Site,
  after: Site,
): Promise<Returns> {
  const { signal } = run.controls;
  const journey = await loadJourney(target.settings.journey);
  const result: Returns = { visits: [], returns: [], importsCached: false };
  const secrets = [target.access, ...(target.secrets ?? [])];
  for (let count = 1; count <= MOST_VISITS; count++) {
    run.step(target.name, `returning visitor, visit ${count}`);
    const waiting = hasWaitingWorker(result.visits.at(-1));
    const tab = await visitor.openTab({ url: target.url, kind: 'upgrade', journey, signal });
    if (waiting) await tab.awaitTakeover();
    const boot = await tab.load();
    if (before.app.pwa) result.importsCached = await tab.checkWorkerForUpdate();

    const read = async (close: boolean) => {
      const { visit: seen, texts } = await tab.collect(boot, close);
      const { visit, listed } = redact(
        { visit: seen, listed: findManifest(texts, seen.document.baseUri).files },
        secrets,
      );
      return { visit, fates: fatesOf(before, after, { visit, listed }) };
    };
    if (boot.outcome === 'ready' && (await isPurgeDue(tab, after))) {
      const { files } = (await read(false)).fates;
      // Under the old manifest, the old entries are rightly kept.
      if (!files.some(({ kind, ran }) => kind === 'manifest' && ran === 'old')) await awaitPurge(tab, after, signal);
    }
    const { visit, fates } = await read(true);
    result.visits.push(visit);
    result.returns.push(fates);
    if ((hasBooted(visit) && fates.build === 'new') || boot.outcome === 'timeout' || !hasBooted(after.visits[0])) break;
  }
  return result;
}
