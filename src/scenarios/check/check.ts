import type { BrowserSession, VisitResult } from '../../browser/session.js';
import { makeVisit } from '../../browser/visit.js';
import type { Visited } from '../../collect/collect-site.js';
import { markupOf } from '../../collect/page.js';
import { siteFromVisits } from '../../collect/site-from-visits.js';
import { loadJourney } from '../../config/user-modules.js';
import { findManifest } from '../../dotnet/find-manifest.js';
import { isOfflineCache } from '../../dotnet/names.js';
import { hasBooted } from '../../evidence/requests.js';
import { wasActivated } from '../../evidence/workers.js';
import { readPublished } from '../../host/published.js';
import type { Options } from '../../model/options.js';
import type { Controls } from '../../model/progress.js';
import type { Run, Site } from '../../model/run.js';
import type { OpenTarget, Target, TargetInput } from '../../model/target.js';
import type { Visit } from '../../model/visit.js';
import { RunBuilder } from '../../run/run-builder.js';
import { makeColdVisit } from '../../steps/cold-visit.js';
import { interactivePages, type PageChoice } from '../../steps/interactive-pages.js';
import { withLighthouse } from '../../steps/lighthouse.js';
import { makeWarmVisit } from '../../steps/warm-visit.js';
import { existingPath } from '../../storage/paths.js';
import { withOpenTarget } from '../../targets/open.js';
import { targetsOf } from '../../targets/parse.js';
import { isWebView } from '../../targets/web-view.js';
import { BootlensError } from '../../util/errors.js';
import { pathOf, routeUrl } from '../../util/url.js';
import { checkExtension } from '../extension.js';
import { checkWebView } from '../web-view.js';
import { crawl } from './crawl.js';
import { hostRoutes } from './host-routes.js';

/** Whether a service worker has cached the page. One for push messages, or that of a development build, has not. */
const promisesOffline = ({ workers, cacheStorage, finalUrl }: Visit): boolean =>
  workers.some(wasActivated) &&
  cacheStorage.some(
    ({ name, keys }) => isOfflineCache(name) || keys.some((key) => key === finalUrl || key.endsWith('/index.html')),
  );

/**
 * Whether Auto mode's "runtime is cached" note in localStorage can outlive the runtime, which it can in the HTTP cache.
 */
function mayOutliveItsRuntime({ visit, texts }: VisitResult): boolean {
  const { renderModes, baseUrl } = markupOf(visit.url, texts, visit);
  if (!renderModes.includes('auto') || renderModes.includes('webassembly')) return false;
  const { manifest } = findManifest(texts, baseUrl);
  return manifest.status === 'read' && manifest.bootCache === 'http-cache';
}

async function visitSite(run: RunBuilder, session: BrowserSession, target: OpenTarget): Promise<Visited> {
  const { name, url, settings } = target;
  const { signal } = run.controls;
  const cold = await makeColdVisit(run, session, target);
  const results: [VisitResult, ...VisitResult[]] = [cold];
  run.soFar(target, () =>
    siteFromVisits(
      target,
      results.map(({ visit }) => visit),
      cold,
    ),
  );
  // A warm visit says nothing about an app that did not boot on the cold one.
  if (hasBooted(cold.visit)) {
    run.step(name, 'warm visit');
    const journey = await loadJourney(settings.journey);
    const { warm, before } = await makeWarmVisit(session, cold.visit, { url, hashCache: true, journey, signal });
    results.push(...before, warm);
    const seesWorkers = session.records.includes('service-workers');
    if (seesWorkers && hasBooted(warm.visit) && promisesOffline(warm.visit)) {
      run.step(name, 'offline visit');
      results.push(await makeVisit(session, { url, kind: 'offline', offline: true, signal }));
    }
    for (const route of settings.routes ?? []) {
      run.step(name, `route ${route.replace(/\?.*/s, '')}`);
      results.push(
        await makeVisit(session, { url: routeUrl(route, cold.visit), kind: 'route', bypassWorker: true, signal }),
      );
    }
    for (const route of seesWorkers && promisesOffline(cold.visit)
      ? await hostRoutes(run, session, target, results)
      : []) {
      run.step(name, `route ${pathOf(route)} under the service worker`);
      results.push(await makeVisit(session, { url: route, kind: 'host-route', signal }));
    }
    results.push(...(await crawl(run, session, target, results)));
    if (session.canEmptyHttpCache && hasBooted(warm.visit) && mayOutliveItsRuntime(cold)) {
      run.step(name, 'visit with the HTTP cache emptied');
      results.push(await makeVisit(session, { url, kind: 'evicted', evictHttpCache: true, signal }));
    }
  }
  return { results, identity: await session.identity() };
}

/** One page of a target, with all that was seen of it. */
export interface CheckedPage {
  page: OpenTarget;
  site: Site;
}

/** Checks a target's entry page or, where that is a Web App's static page, the pages that boot. */
export async function checkPages(
  run: RunBuilder,
  target: OpenTarget,
  choice: PageChoice = {},
): Promise<[CheckedPage, ...CheckedPage[]]> {
  const { publish, browser, lighthouse, journey } = target.settings;
  const published = publish === undefined ? undefined : await readPublished(existingPath(publish) ?? publish);
  if (browser === false && lighthouse)
    throw new BootlensError('--lighthouse needs a browser, so it does not go with --no-browser.');
  if (browser === false) run.note('No browser was used, so boot, caching and routes were not checked.');
  if (browser === false && journey) run.note('The journey needs a browser, and was left out.');

  const visit = async (page: OpenTarget): Promise<Visited> =>
    browser === false
      ? { results: [] }
      : run.withSession(page, (session) => visitSite(run, session, page), { goOn: true });
  async function collect(page: OpenTarget, visited: Visited): Promise<CheckedPage> {
    const site = await run.collect(page, visited, { published: page.settings.publish ? published : undefined });
    run.soFar(page, () => site);
    return { page, site };
  }

  // A deployed site is visited first: nothing must warm it up, and only the browser may know how to get in.
  const entry = browser === false || target.server ? undefined : await visit(target);
  const maybeStatic = !entry || entry.results[0]?.visit.boot.failure === 'static-page';
  const [first, ...more] = maybeStatic
    ? await interactivePages(run, target, { ...choice, identity: entry?.identity })
    : [];
  if (!first) return [await collect(target, entry ?? (await visit(target)))];
  const checked: [CheckedPage, ...CheckedPage[]] = [await collect(first, await visit(first))];
  for (const page of more) checked.push(await collect(page, await visit(page)));
  return checked;
}

async function checkTarget(run: RunBuilder, target: Target): Promise<void> {
  const keep = (site: Site) => run.keep(site, target.settings);
  if (isWebView(target.settings)) return keep(await checkWebView(run, target));
  const checkOpen = async (open: OpenTarget) => {
    if (open.extension) (await checkExtension(run, open, open.extension)).forEach(keep);
    else for (const { page, site } of await checkPages(run, open)) keep(await withLighthouse(run, page, site));
  };
  return withOpenTarget(target, run.controls, checkOpen, { extension: true });
}

/** Visits each target cold and warm, sweeps its files, and applies all rules. */
export async function check(
  targets: TargetInput | TargetInput[],
  { signal, onProgress, onWaiting, onFile, ...options }: Options & Controls = {},
): Promise<Run> {
  return checkTargets(targetsOf(targets, options), { signal, onProgress, onWaiting, onFile });
}

export function checkTargets(all: Target[], controls: Controls): Promise<Run> {
  const run = new RunBuilder('check', controls);
  return run.complete(async () => {
    for (const target of all) await run.attempt(target.name, () => checkTarget(run, target));
  });
}
