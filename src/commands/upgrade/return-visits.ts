import { setTimeout as sleep } from 'node:timers/promises';
import { loadJourney } from '../../config/user-modules.js';
import { obsoleteKeys, purgeDelayOf } from '../../dotnet/boot-cache.js';
import { findManifest } from '../../dotnet/find-manifest.js';
import { storageFrom } from '../../gather/recording/recorded-fields.js';
import type { Session } from '../../gather/session.js';
import type { SubjectPage } from '../../gather/subject.js';
import { OpenVisit } from '../../gather/visit/run-visit.js';
import { awaitTakeover, checkWorkerForUpdate } from '../../gather/visit/service-workers.js';
import { fileVersionsOf } from '../../judge/compare/file-versions.js';
import { redact } from '../../model/evidence/redact.js';
import { hasBooted } from '../../model/evidence/requests.js';
import { hasWaitingWorker } from '../../model/evidence/workers.js';
import type { SweptSite } from '../../model/run.js';
import type { Upgrade } from '../../model/upgrade.js';
import type { Visit } from '../../model/visit.js';
import type { RunBuilder } from '../../runs/run-builder.js';
import { originOf } from '../../util/url.js';

/** A PWA runs the new build on its second return. A third shows whether any other stale file is replaced in time. */
const MOST_VISITS = 3;
const PURGE_MARGIN_MS = 5000;

export interface ReturnVisits {
  visits: Visit[];
  returns: Upgrade['returns'];
  /** The registration lets the HTTP cache answer for the worker's imports. */
  importsCached: boolean;
}

async function isPurgeDue(tab: OpenVisit, { manifest, files }: SweptSite): Promise<boolean> {
  if (manifest.status !== 'read' || !manifest.cacheName) return false;
  const { cacheStorage } = await storageFrom(tab.driver.readCaches(originOf(tab.end.page?.url ?? tab.plan.url), false));
  return cacheStorage.some((cache) => cache.name === manifest.cacheName && obsoleteKeys(cache, files).length > 0);
}

/** .NET 8 and 9 purge long after the boot, and only if the tab is still open. */
async function awaitPurge(tab: OpenVisit, after: SweptSite, signal: AbortSignal | undefined): Promise<void> {
  if (after.manifest.status !== 'read') return;
  const deadline = performance.now() + purgeDelayOf(after.manifest) + PURGE_MARGIN_MS;
  while (performance.now() < deadline && (await isPurgeDue(tab, after))) await sleep(250, undefined, { signal });
}

/** Brings the visitor back until it runs the new build. */
export async function returnVisits(
  run: RunBuilder,
  session: Session,
  target: SubjectPage,
  before: SweptSite,
  after: SweptSite,
): Promise<ReturnVisits> {
  const { signal } = run.controls;
  const journey = await loadJourney(target.settings.journey);
  const result: ReturnVisits = { visits: [], returns: [], importsCached: false };
  const secrets = [target.access, ...(target.secrets ?? [])];
  for (let count = 1; count <= MOST_VISITS; count++) {
    run.step(target.name, `returning visitor, visit ${count}`);
    const prepare = hasWaitingWorker(result.visits.at(-1)) ? awaitTakeover : undefined;
    const tab = await OpenVisit.start(session, { url: target.url, kind: 'upgrade', journey, prepare, signal });
    const { boot } = tab;
    if (before.app.pwa) result.importsCached = await checkWorkerForUpdate(tab);

    const read = async (close: boolean) => {
      const { visit: seen, texts } = await tab.collect({ close });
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
