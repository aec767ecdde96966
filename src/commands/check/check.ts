import { loadJourney } from '../../config/user-modules.js';
import { findManifest } from '../../dotnet/find-manifest.js';
import { isOfflineCache } from '../../dotnet/names.js';
import { withLighthouse } from '../../gather/lighthouse/add-to-site.js';
import { framedApp } from '../../gather/links/framed-app.js';
import { hostRoutes } from '../../gather/links/host-routes.js';
import { interactivePages, type PageChoice } from '../../gather/links/interactive-pages.js';
import { followSignIn, surveyOf, unreachedPagesOf, visitLinkedPages } from '../../gather/links/protected-pages.js';
import { signIn, whileSignedIn } from '../../gather/sign-in/signed-in.js';
import type { Session, VisitResult } from '../../gather/session.js';
import type { Visited } from '../../gather/site/collect-site.js';
import { markupOf } from '../../gather/site/page.js';
import { siteFromVisits } from '../../gather/site/site-from-visits.js';
import type { SubjectPage } from '../../gather/subject.js';
import { makeColdVisit } from '../../gather/visit/cold-visit.js';
import { runVisit } from '../../gather/visit/run-visit.js';
import { visitWithoutThirdPartyCookies } from '../../gather/visit/third-party-cookies.js';
import { makeWarmVisit } from '../../gather/visit/warm-visit.js';
import { readPublished } from '../../hosts/serving/published.js';
import { hasBooted, isOrdinary, visitOf } from '../../model/evidence/requests.js';
import { wasActivated } from '../../model/evidence/workers.js';
import type { Options } from '../../model/options.js';
import type { Controls } from '../../model/progress.js';
import type { Run, SweptSite } from '../../model/run.js';
import type { Target, TargetInput } from '../../model/target.js';
import type { Visit } from '../../model/visit.js';
import { RunBuilder } from '../../runs/run-builder.js';
import { withSubject } from '../../subjects/open.js';
import { existingPath } from '../../system/paths.js';
import { BootlensError } from '../../util/errors.js';
import { pathOf, routeUrl } from '../../util/url.js';
import { keepIfFailed, withExperiments } from '../experiments/experiment.js';
import { targetsOf } from '../targets.js';
import { checkEmbedded } from './embedded.js';
import { withWork } from './slow-start.js';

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

type Results = [VisitResult, ...VisitResult[]];

/** The warm visit, the offline one and the user's routes. Each is added to `results` as soon as it is made. */
async function returnToApp(
  run: RunBuilder,
  session: Session,
  { name, url, settings }: SubjectPage,
  results: Results,
): Promise<void> {
  const [cold] = results;
  const { signal } = run.controls;
  run.step(name, 'warm visit');
  const journey = await loadJourney(settings.journey);
  const { warm, before } = await makeWarmVisit(session, cold.visit, { url, hashCache: true, journey, signal });
  results.push(...before, warm);
  if (session.can.includes('worker-events') && hasBooted(warm.visit) && promisesOffline(warm.visit)) {
    run.step(name, 'offline visit');
    results.push(await runVisit(session, { url, kind: 'offline', offline: true, signal }));
  }
  for (const route of settings.routes ?? []) {
    run.step(name, `route ${route.replace(/\?.*/s, '')}`);
    results.push(
      await runVisit(session, { url: routeUrl(route, cold.visit), kind: 'route', bypassWorker: true, signal }),
    );
  }
}

async function visitSite(run: RunBuilder, session: Session, target: SubjectPage): Promise<Visited> {
  const { name, url } = target;
  const { signal } = run.controls;
  const cold = await makeColdVisit(run, session, target);
  const results: Results = [cold];
  const visits = () => results.map(({ visit }) => visit);
  run.soFar(target, () => siteFromVisits(target, visits(), cold));
  // A warm visit says nothing about an app that did not boot on the cold one.
  if (!hasBooted(cold.visit) && !(target.surveyed && cold.visit.boot.failure === 'static-page'))
    return { results, identity: await session.identity() };

  if (hasBooted(cold.visit)) await returnToApp(run, session, target, results);
  const surveyed = await surveyOf(run, session, target, cold);
  const followed = await followSignIn(run, session, target, results, surveyed);
  // The caches of an app that has left for its provider could not be read.
  const hasLeftAWorker = !!cold.visit.landing && cold.visit.workers.some(wasActivated);
  const hasWorker = session.can.includes('worker-events') && (promisesOffline(cold.visit) || hasLeftAWorker);
  for (const route of hasWorker
    ? await hostRoutes(run, session, target, results, target.access.signIn ?? followed)
    : []) {
    run.step(name, `route ${pathOf(route)} under the service worker`);
    results.push(await runVisit(session, { url: route, kind: 'host-route', signal }));
  }
  results.push(...(await visitLinkedPages(run, session, target, results, surveyed)));
  if (
    session.can.includes('empty-http-cache') &&
    hasBooted(visitOf({ visits: visits() }, 'warm')) &&
    mayOutliveItsRuntime(cold)
  ) {
    run.step(name, 'visit with the HTTP cache emptied');
    results.push(await runVisit(session, { url, kind: 'evicted', evictHttpCache: true, signal }));
  }
  const unreachedPages = unreachedPagesOf(run, target, results, surveyed);
  const identity = await session.identity();
  const kept = await keepIfFailed(run, session, target, visits().slice(1).filter(isOrdinary));
  return { results, identity, kept, signIn: followed, unreachedPages };
}

/** All the visits of one page. */
async function visitPage(run: RunBuilder, page: SubjectPage): Promise<Visited> {
  if (page.settings.browser === false) return { results: [] };
  const visited = await whileSignedIn(
    run,
    page,
    () => run.withSession(page, (session) => visitSite(run, session, page), { goOn: true }),
    ({ results }) => results.map(({ visit }) => visit),
  );
  return {
    ...visited,
    withoutThirdPartyCookies: await visitWithoutThirdPartyCookies(run, page, visited.results[0]?.visit),
  };
}

/** One page of a target, with all that was seen of it. */
export interface CheckedPage {
  page: SubjectPage;
  site: SweptSite;
  kept: Visited['kept'];
  /** The processor time of the first visit that ran in WebAssembly. */
  cpuMs: number | undefined;
}

/** Checks a target's entry page or, where that is a Web App's static page, the pages that boot. */
export async function checkPages(
  run: RunBuilder,
  target: SubjectPage,
  choice: PageChoice = {},
): Promise<[CheckedPage, ...CheckedPage[]]> {
  const { publish, browser, lighthouse, journey } = target.settings;
  const published = publish === undefined ? undefined : await readPublished(existingPath(publish) ?? publish);
  if (browser === false && lighthouse)
    throw new BootlensError('--lighthouse needs a browser, so it does not go with --no-browser.');
  if (browser === false) run.note('No browser was used, so boot, caching and routes were not checked.');
  if (browser === false && journey) run.note('The journey needs a browser, and was left out.');

  const visit = (page: SubjectPage) => visitPage(run, page);
  async function collect(page: SubjectPage, visited: Visited): Promise<CheckedPage> {
    const site = await run.collect(page, visited, {
      published: page.settings.publish ? published : undefined,
      trustsVisit: true,
    });
    run.soFar(page, () => site);
    const cpuMs = visited.results.find(({ visit: each }) => hasBooted(each) && each.boot.mode !== 'server')?.cpuMs;
    return { page, site, kept: visited.kept, cpuMs };
  }

  await signIn(run, target);
  // A deployed site is visited first: nothing must warm it up, and only the browser may know how to get in.
  const early = browser === false || target.server ? undefined : await visit(target);
  const maybeStatic = !early || early.results[0]?.visit.boot.failure === 'static-page';
  const [first, ...more] = maybeStatic
    ? await interactivePages(run, target, { ...choice, identity: early?.identity })
    : [];
  if (!first) {
    const entry = early ?? (await visit(target));
    const framed = await framedApp(run, target, entry.results[0], entry.identity);
    return [framed ? await collect(framed, await visit(framed)) : await collect(target, entry)];
  }
  const checked: [CheckedPage, ...CheckedPage[]] = [await collect(first, await visit(first))];
  for (const page of more) checked.push(await collect(page, await visit(page)));
  return checked;
}

function checkTarget(run: RunBuilder, target: Target): Promise<void> {
  const keep = (site: SweptSite) => run.keep(site, target.settings);
  return withSubject(target, run.controls, async (subject) => {
    if (subject.kind !== 'site') (await checkEmbedded(run, subject)).forEach(keep);
    else
      for (const { page, site, kept, cpuMs } of await checkPages(run, subject)) {
        const explained = await withExperiments(run, page, site, kept);
        keep(await withLighthouse(run, page, await withWork(run, page, explained, cpuMs)));
      }
  });
}

/** Visits each target cold and warm, sweeps its files, and applies all rules. */
export async function check(
  targets: TargetInput | TargetInput[],
  { signal, onProgress, onWaiting, onFile, ...options }: Options & Controls = {},
): Promise<Run> {
  return checkTargets(targetsOf(targets, options), { signal, onProgress, onWaiting, onFile });
}

export function checkTargets(all: Target[], controls: Controls): Promise<Run> {
  const run = new RunBuilder({ command: 'check', needs: [] }, controls);
  return run.complete(async () => {
    for (const target of all) await run.attempt(target.name, () => checkTarget(run, target));
  });
}
