import { siteFromVisits } from '../collect/site-from-visits.js';
import type { FileSource } from '../collect/sources/file-source.js';
import { DEFAULT_RUNS } from '../model/names.js';
import type { Options } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import type { Run, Site } from '../model/run.js';
import type { OpenTarget, TargetInput } from '../model/target.js';
import { RunBuilder } from '../run/run-builder.js';
import { interactivePages } from '../steps/interactive-pages.js';
import { withLighthouse } from '../steps/lighthouse.js';
import { profilesOf, type Samples, scheduleOf, takeSamples } from '../steps/sampling.js';
import { withOpenTarget } from '../targets/open.js';
import { targetsOf } from '../targets/parse.js';
import { isWebView } from '../targets/web-view.js';
import { unreachable } from '../util/errors.js';
import { measureExtension } from './extension.js';
import { measureWebView } from './web-view.js';

async function measureSite(run: RunBuilder, target: OpenTarget, files?: FileSource): Promise<Site> {
  const keepSoFar = (_: OpenTarget, { first: source, identity, ...samples }: Samples) => {
    if (source && source.visit.boot.failure !== 'unreachable')
      run.soFar(target, () => ({ ...siteFromVisits(target, [source.visit], source), ...samples, timedOnly: true }));
  };
  const {
    visits = [],
    profiles,
    first,
    identity,
  } = (await takeSamples(run, scheduleOf([target], DEFAULT_RUNS.measure), keepSoFar)).get(target) ?? {};
  if (first?.visit.boot.failure === 'unreachable') throw unreachable(target.url, first.visit.boot.reason);
  const site = await run.collect(target, { results: first ? [first] : [], identity, source: files }, { sweep: false });
  return withLighthouse(run, target, { ...site, visits, profiles, timedOnly: true });
}

/** A deployed site is timed first, so that nothing warms it up. Only then is a static entry page known as such. */
async function measurePage(run: RunBuilder, target: OpenTarget): Promise<Site> {
  if (target.extension)
    return measureExtension(run, target, target.extension, (page, files) => measureSite(run, page, files));
  const entry = target.server ? undefined : await measureSite(run, target);
  if (entry && entry.visits[0]?.boot.failure !== 'static-page') return entry;
  const [page] = await interactivePages(run, target, { one: true });
  return page || !entry ? measureSite(run, page ?? target) : entry;
}

/** Times the boot, cold and warm, under each throttling profile. */
export async function measure(
  inputs: TargetInput | TargetInput[],
  { signal, onProgress, onWaiting, onFile, ...options }: Options & Controls = {},
): Promise<Run> {
  const run = new RunBuilder('measure', { signal, onProgress, onWaiting, onFile });
  const targets = targetsOf(inputs, options);
  targets.forEach(profilesOf);
  return run.complete(async () => {
    for (const target of targets)
      await run.add(target, () =>
        isWebView(target.settings)
          ? measureWebView(run, target)
          : withOpenTarget(target, run.controls, (open) => measurePage(run, open), { extension: true }),
      );
  });
}
