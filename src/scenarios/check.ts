import type { VisitResult } from '../browser/visit-plan.js';
import type { Visitor } from '../browser/visitor.js';
import { findManifest } from '../dotnet/find-manifest.js';
import { isOfflineCache } from '../dotnet/names.js';
import { readPublished } from '../host/published.js';
import { BootlensError } from '../model/errors.js';
import { uniqueBy } from '../model/lists.js';
import type { Options } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import { hasBooted } from '../model/requests.js';
import type { Run, Site } from '../model/run.js';
import { pathOf, routeUrl } from '../model/url.js';
import type { Visit } from '../model/visit.js';
import { wasActivated } from '../model/workers.js';
import { existingPath } from '../storage/paths.js';
import { Client } from '../sweep/client.js';
import { hostsSignInLinks, isHostsOwnPage } from './host-routes.js';
import { withLighthouse } from './lighthouse.js';
import { markupOf, outline } from './outline.js';
import { RunBuilder } from './run-builder.js';
import { survey, unreachable, type Visited } from './survey.js';
import { targetsOf, withOpenTarget, type OpenTarget, type TargetInput } from './target.js';
import { loadJourney } from './user-modules.js';

/** A worker that only handles push messages, or the empty one of a development build, keeps no page. */
const promisesOffline = ({ workers, cacheStorage, finalUrl }: Visit): boolean =>
  workers.some(wasActivated) &&
  cacheStorage.some(
    ({ name, keys }) => isOfflineCache(name) || keys.some((key) => key === finalUrl || key.endsWith('/index.html')),
  );

/** Auto mode trusts a note in localStorage. That can be wrong only where the runtime is kept somewhere else. */
function mayOutliveItsRuntime({ visit, texts }: VisitResult): boolean {
  const { renderModes, baseUrl } = markupOf(visit.url, texts, visit);
  if (!renderModes.includes('auto') || renderModes.includes('webassembly')) return false;
  const { manifest } = findManifest(texts, baseUrl);
  return manifest.status === 'read' && manifest.bootCache === 'http-cache';
}

/** The addresses at which the host has a page of its own, which a service worker might keep visitors from. */
async function hostRoutes(
  run: RunBuilder,
  visitor: Visitor,
  { settings, access }: OpenTarget,
  [cold, ...later]: [VisitResult, ...VisitResult[]],
): Promise<string[]> {
  const given = later
    .filter(({ visit }) => visit.kind === 'route' && isHostsOwnPage(visit))
    .map(({ visit }) => visit.url);
  const client = new Client(settings, access, await visitor.identity(), run.controls.signal);
  return uniqueBy([...given, ...(await hostsSignInLinks(client, cold).finally(() => client.close()))], pathOf);
}

export async function coldVisit(
  run: RunBuilder,
  visitor: Visitor,
  { name, url, settings }: OpenTarget,
): Promise<VisitResult> {
  const journey = await loadJourney(settings.journey);
  run.step(name, 'cold visit');
  const cold = await visitor.visit({ url, kind: 'cold', journey, signal: run.controls.signal });
  if (cold.visit.boot.failure === 'unreachable') throw unreachable(url, cold.visit.boot.reason);
  return cold;
}

async function visitSite(run: RunBuilder, visitor: Visitor, target: OpenTarget): Promise<Visited> {
  const { name, url, settings } = target;
  const { signal } = run.controls;
  const cold = await coldVisit(run, visitor, target);
  const results: [VisitResult, ...VisitResult[]] = [cold];
  run.soFar(target, () =>
    outline(
      target,
      results.map(({ visit }) => visit),
      cold,
    ),
  );
  // Nobody returns to an app that never started.
  if (hasBooted(cold.visit)) {
    run.step(name, 'warm visit');
    const warm = await visitor.visit({
      url,
      kind: 'warm',
      hashCache: true,
      journey: await loadJourney(settings.journey),
      signal,
    });
    results.push(warm);
    if (hasBooted(warm.visit) && promisesOffline(warm.visit)) {
      run.step(name, 'offline visit');
      results.push(await visitor.visit({ url, kind: 'offline', offline: true, signal }));
    }
    for (const route of settings.routes ?? []) {
      run.step(name, `route ${route.replace(/\?.*/s, '')}`);
      results.push(
        await visitor.visit({ url: routeUrl(route, cold.visit), kind: 'route', bypassWorker: true, signal }),
      );
    }
    for (const route of promisesOffline(cold.visit) ? await hostRoutes(run, visitor, target, results) : []) {
      run.step(name, `route ${pathOf(route)} under the service worker`);
      results.push(await visitor.visit({ url: route, kind: 'host-route', signal }));
    }
    if (hasBooted(warm.visit) && mayOutliveItsRuntime(cold)) {
      run.step(name, 'visit with the HTTP cache emptied');
      results.push(await visitor.visit({ url, kind: 'evicted', evictHttpCache: true, signal }));
    }
  }
  return { results, identity: await visitor.identity() };
}

export async function checkSite(run: RunBuilder, target: OpenTarget): Promise<Site> {
  const { publish, browser } = target.settings;
  const published = publish === undefined ? undefined : await readPublished(existingPath(publish) ?? publish);
  if (browser === false && target.settings.lighthouse)
    throw new BootlensError('--lighthouse needs a browser, so it does not go with --no-browser.');
  if (browser === false) run.note('No browser was used, so boot, caching and routes were not checked.');
  if (browser === false && target.settings.journey) run.note('The journey needs a browser, and was left out.');
  const visited =
    browser === false ? { results: [] } : await run.withVisitor(target, (visitor) => visitSite(run, visitor, target));
  const site = await survey(run, target, visited, published);
  run.soFar(target, () => site);
  return site;
}

/** Visits each target cold and warm, sweeps its files, and applies all rules. */
export async function check(
  targets: TargetInput | TargetInput[],
  { signal, onProgress, onWaiting, onFile, ...options }: Options & Controls = {},
): Promise<Run> {
  const run = new RunBuilder('check', { signal, onProgress, onWaiting, onFile });
  const all = targetsOf(targets, options);
  return run.complete(async () => {
    for (const target of all)
      await run.add(target, () =>
        withOpenTarget(target, async (open) => withLighthouse(run, open, await checkSite(run, open))),
      );
  });
}
