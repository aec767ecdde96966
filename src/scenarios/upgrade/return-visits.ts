import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserSession, Tab } from '../../browser/session.js';
import { collectVisit } from '../../browser/visit.js';
import { fileVersionsOf } from '../../compare/file-versions.js';
import { loadJourney } from '../../config/user-modules.js';
import { obsoleteKeys, purgeDelayOf } from '../../dotnet/boot-cache.js';
import { findManifest } from '../../dotnet/find-manifest.js';
import { redact } from '../../evidence/redact.js';
import { hasBooted } from '../../evidence/requests.js';
import { hasWaitingWorker } from '../../evidence/workers.js';
import type { Site } from '../../model/run.js';
import type { OpenTarget } from '../../model/target.js';
import type { Upgrade } from '../../model/upgrade.js';
import type { Visit } from '../../model/visit.js';
import type { RunBuilder } from '../../run/run-builder.js';

/** A PWA runs the new build on its second return. A third shows whether any other stale file is replaced in time. */
const MOST_VISITS = 3;
const PURGE_MARGIN_MS = 5000;

export interface ReturnVisits {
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
export async function returnVisits(
  run: RunBuilder,
  session: BrowserSession,
  target: OpenTarget,
  before: Site,
  after: Site,
): Promise<ReturnVisits> {
  const { signal } = run.controls;
  const journey = await loadJourney(target.settings.journey);
  const result: ReturnVisits = { visits: [], returns: [], importsCached: false };
  const secrets = [target.access, ...(target.secrets ?? [])];
  for (let count = 1; count <= MOST_VISITS; count++) {
    run.step(target.name, `returning visitor, visit ${count}`);
    const waiting = hasWaitingWorker(result.visits.at(-1));
    const tab = await session.openTab({ url: target.url, kind: 'upgrade', journey, signal });
    if (waiting) await tab.awaitTakeover();
    const boot = await tab.load();
    if (before.app.pwa) result.importsCached = await tab.checkWorkerForUpdate();

    const read = async (close: boolean) => {
      const { visit: seen, texts } = await collectVisit(session, tab, boot, close);
      const { visit, listed } = redact(
        { visit: seen, listed: findManifest(texts, seen.document.baseUri).files },
        secrets,
      );
      return { visit, versions: fileVersionsOf(before, after, { visit, listed }) };
    };
    if (boot.outcome === 'ready' && (await isPurgeDue(tab, after))) {
      const { files } = (await read(false)).versions;
      // A visit that ran on the old manifest is right to keep the old entries, so no purge is waited for.
      if (!files.some(({ kind, ran }) => kind === 'manifest' && ran === 'old')) await awaitPurge(tab, after, signal);
    }
    const { visit, versions } = await read(true);
    result.visits.push(visit);
    result.returns.push(versions);
    if ((hasBooted(visit) && versions.build === 'new') || boot.outcome === 'timeout' || !hasBooted(after.visits[0]))
      break;
  }
  return result;
}
