// "check" and "measure" for a Blazor Hybrid app.
import type { VisitResult, WebViewSession } from '../browser/session.js';
import { pageSource } from '../collect/sources/page-source.js';
import { loadJourney } from '../config/user-modules.js';
import { hasBooted } from '../evidence/requests.js';
import { DEFAULT_RUNS } from '../model/names.js';
import type { Site } from '../model/run.js';
import type { OpenTarget, Target } from '../model/target.js';
import { profiles } from '../model/throttling.js';
import { RunBuilder } from '../run/run-builder.js';
import { withoutSiteOptions } from '../steps/left-out.js';
import { profilesOf } from '../steps/sampling.js';
import { accessTo } from '../targets/access.js';
import { withWebViewAddress } from '../targets/web-view.js';
import { BootlensError } from '../util/errors.js';

function withWebView(
  run: RunBuilder,
  target: Target,
  use: (session: WebViewSession, open: OpenTarget) => Promise<Site>,
): Promise<Site> {
  const { name } = target;
  const settings = withoutSiteOptions(run, target);
  run.step(name, settings.app === undefined ? 'attaching' : 'starting the app');
  return withWebViewAddress(target, run.controls, (setup) =>
    run.withWebView(name, setup, (session) => {
      const webView = { location: settings.app ?? new URL(setup.address).host, reloaded: settings.reload !== false };
      return use(session, { name, url: session.url, settings, webView, access: accessTo(session.url, settings) });
    }),
  );
}

export async function checkWebView(run: RunBuilder, target: Target): Promise<Site> {
  const { name, settings } = target;
  const { signal } = run.controls;
  const journey = await loadJourney(settings.journey);
  if (settings.reload === false && (journey ?? settings.ready))
    throw new BootlensError('--journey and --ready need the probe that a reload brings, so leave out --no-reload.');
  return withWebView(run, target, async (session, open) => {
    const { url } = session;
    const source = pageSource(session);
    run.step(name, 'look at the page as it is');
    const asFound = await session.look({ url, kind: settings.reload === false ? 'cold' : 'as-found', signal });
    if (settings.reload === false) return run.collect(open, { results: [asFound], source });
    run.step(name, 'reload');
    const reloaded = await session.reload({ url, kind: 'cold', journey, signal });
    return run.collect(open, { results: [reloaded, asFound], source });
  });
}

/** Times reloads of the page. The app's own process keeps running, so its start is no part of the figures. */
export function measureWebView(run: RunBuilder, target: Target): Promise<Site> {
  const { name, settings } = target;
  if (settings.reload === false || profilesOf(target).some((profile) => profile.name !== 'none'))
    throw new BootlensError(
      'A web view is timed by reloads, and has no network to throttle. Leave out --profile, and "reload": false.',
    );
  run.note(`Each sample of ${name} is a reload of its page. The start of the app's process is not timed.`);
  return withWebView(run, target, async (session, open) => {
    const request = { url: session.url, kind: 'cold', timed: true, signal: run.controls.signal };
    const runs = settings.runs ?? DEFAULT_RUNS.measure;
    // A reload in the middle of the app's first start would be timed with that start's work.
    await session.look(request);
    const results: VisitResult[] = [];
    while (results.length < runs && results.every(({ visit }) => hasBooted(visit))) {
      run.step(name, `sample ${results.length + 1} of ${runs}`);
      const { visit, texts } = await session.reload(request);
      results.push({ texts, visit: { ...visit, sample: results.length + 1 } });
    }
    const site = await run.collect(open, { results, source: pageSource(session) }, { sweep: false });
    return { ...site, profiles: { none: profiles.none }, timedOnly: true };
  });
}
