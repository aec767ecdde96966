import { randomUUID } from 'node:crypto';
import { withLighthouse } from '../../gather/lighthouse/add-to-site.js';
import { profilesOf, type Samples, scheduleOf, takeSamples, warmUp } from '../../gather/sampling.js';
import type { SubjectPage } from '../../gather/subject.js';
import { isDecided } from '../../judge/compare/comparisons.js';
import { LOOKS } from '../../judge/compare/verdict.js';
import { hasBooted } from '../../model/evidence/requests.js';
import { DEFAULT_RUNS } from '../../model/names.js';
import type { Options } from '../../model/options.js';
import type { Controls } from '../../model/progress.js';
import type { Run, SweptSite } from '../../model/run.js';
import type { Target, TargetInput } from '../../model/target.js';
import { RunBuilder } from '../../runs/run-builder.js';
import { readRun, savedRunAt } from '../../runs/saved-run.js';
import { openSite } from '../../subjects/open.js';
import { BootlensError } from '../../util/errors.js';
import { sum, withUniqueNames } from '../../util/lists.js';
import { pathOf } from '../../util/url.js';
import { checkPages } from '../check/check.js';
import { targetsOf } from '../targets.js';

interface ComparedTarget {
  target: Target;
  site: SweptSite;
  /** Set for a live target. */
  open?: SubjectPage;
}

/** A deployment from a saved run: the one with the target's name, or else the last, which was that run's candidate. */
function savedSite(path: string, { name, named }: Target): SweptSite {
  const { deployments, environment } = readRun(path);
  const deployment = deployments.find((each) => each.name === name) ?? deployments.at(-1);
  if (!deployment) throw new BootlensError(`${path} holds no deployment.`);
  const { rules, timings, upgrade, ...site } = deployment;
  // The links to the saved run's Lighthouse reports are dropped, since those files lie in another folder.
  const lighthouse = site.lighthouse?.map(({ report, ...result }) => result);
  return {
    ...site,
    lighthouse,
    name: named ? name : `${site.name} (saved)`,
    environment: site.environment ?? environment,
  };
}

async function sampleLive(run: RunBuilder, sides: ComparedTarget[]): Promise<SweptSite[]> {
  const live = sides.flatMap(({ open, site }) => (open && hasBooted(site.visits[0]) ? [open] : []));
  for (const target of live) await warmUp(run, target);
  const [baseline, ...candidates] = live;
  // Only pairs can be judged as they come, and a number of samples that the user has chosen is kept.
  const stopsEarly = live.length === sides.length && live.every(({ settings }) => settings.runs === undefined);
  const series = { id: randomUUID(), stopsEarly };
  const gated = sum(
    candidates.map((each) => profilesOf(each).length * new Set(each.settings.visits ?? ['cold', 'warm']).size),
  );
  const isEnough = (profile: string, taken: Map<SubjectPage, Samples>) => {
    const samplesOf = (target: SubjectPage | undefined) => (target && taken.get(target)) ?? { visits: [] };
    return isDecided(samplesOf(baseline), candidates.map(samplesOf), profile, candidates[0]?.settings.tolerance, gated);
  };
  const sampled = ({ site }: ComparedTarget, { visits = [], profiles = {} }: Partial<Samples> = {}): SweptSite => ({
    ...site,
    visits: [...site.visits, ...visits],
    profiles,
    series,
  });
  const keepSoFar = (target: SubjectPage, samples: Samples) => {
    for (const side of sides) if (side.open === target) run.soFar(target, () => sampled(side, samples));
  };
  const taken = await takeSamples(
    run,
    scheduleOf(live, stopsEarly ? Math.max(...LOOKS) : DEFAULT_RUNS.compare),
    keepSoFar,
    stopsEarly ? isEnough : undefined,
  );
  const sites = [];
  for (const side of sides)
    sites.push(side.open ? await withLighthouse(run, side.open, sampled(side, taken.get(side.open))) : side.site);
  return sites;
}

/** Checks and times each side, and holds the others against the baseline. A side may be the path of a saved run. */
export async function compare(
  baseline: TargetInput,
  others: TargetInput | TargetInput[],
  { signal, onProgress, onWaiting, onFile, ...options }: Options & Controls = {},
): Promise<Run> {
  const run = new RunBuilder({ command: 'compare', needs: ['timing'] }, { signal, onProgress, onWaiting, onFile });
  const targets = targetsOf([baseline, others].flat(), options);
  if (targets.length < 2) throw new BootlensError('compare needs a baseline and at least one other target.');
  const savedAt = (target: Target) => ('folder' in target ? savedRunAt(target.folder) : undefined);
  for (const target of targets) if (!savedAt(target)) profilesOf(target);

  const closing: (() => Promise<void>)[] = [];
  async function sideOf(target: Target, baseline: SweptSite | undefined): Promise<ComparedTarget> {
    const saved = savedAt(target);
    if (saved) return { target, site: savedSite(saved, target) };
    const open = await openSite(target, run.controls);
    closing.push(() => open.close());
    const [{ page, site }] = await checkPages(run, open, { one: true, preferred: baseline && [pathOf(baseline.url)] });
    return { target, open: page, site };
  }

  const work = async () => {
    const sides: ComparedTarget[] = [];
    for (const target of targets)
      sides.push(
        ...[await run.attempt(target.name, () => sideOf(target, sides[0]?.site))].flatMap((side) => side ?? []),
      );
    const hasBaseline = sides[0]?.target === targets[0];
    const sites =
      hasBaseline && sides.length > 1 ? await run.attempt(targets[0].name, () => sampleLive(run, sides)) : undefined;
    const named = withUniqueNames(
      sides.map((side, index) => ({ ...(sites?.[index] ?? side.site), settings: side.target.settings })),
    );
    for (const [index, { settings, ...site }] of named.entries())
      run.keep({ ...site, role: hasBaseline && index === 0 ? 'baseline' : 'candidate' }, settings);
  };
  return run.complete(() => work().finally(() => Promise.all(closing.map((close) => close()))));
}
