import { BootlensError, TargetError } from '../model/errors.js';
import type { Options } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import { hasBooted } from '../model/requests.js';
import type { Run, Site } from '../model/run.js';
import { DEFAULT_RUNS } from '../model/names.js';
import { readRun, savedRunAt } from '../storage/saved-run.js';
import { checkSite } from './check.js';
import { withLighthouse } from './lighthouse.js';
import { RunBuilder } from './run-builder.js';
import { profilesOf, scheduleOf, takeSamples, warmUp } from './sampling.js';
import { openTarget, targetsOf, withUniqueNames, type OpenTarget, type Target, type TargetInput } from './target.js';

interface Side {
  target: Target;
  site: Site;
  /** Set for a live target. */
  open?: OpenTarget;
}

/** Of a run with several deployments: the one of the target's name, else the last, which was that run's candidate. */
async function savedSite(path: string, { name, named }: Target): Promise<Site> {
  const { deployments, environment } = await readRun(path);
  const deployment = deployments.find((each) => each.name === name) ?? deployments.at(-1);
  if (!deployment) throw new BootlensError(`${path} holds no deployment.`);
  const { rules, timings, upgrade, ...site } = deployment;
  // Its Lighthouse reports lie in another folder.
  const lighthouse = site.lighthouse?.map(({ report, ...result }) => result);
  return {
    ...site,
    lighthouse,
    name: named ? name : `${site.name} (saved)`,
    environment: site.environment ?? environment,
  };
}

async function sampleLive(run: RunBuilder, sides: Side[]): Promise<void> {
  const live = sides.flatMap(({ open, site }) => (open && hasBooted(site.visits[0]) ? [open] : []));
  for (const target of live) await warmUp(run, target);
  const taken = await takeSamples(run, scheduleOf(live, DEFAULT_RUNS.compare));
  for (const side of sides) {
    if (!side.open) continue;
    const { visits = [], profiles = {} } = taken.get(side.open) ?? {};
    side.site = await withLighthouse(run, side.open, {
      ...side.site,
      visits: [...side.site.visits, ...visits],
      profiles,
    });
  }
}

/** Checks and times each side, and holds the others against the baseline. A side may be the path of a saved run. */
export async function compare(
  baseline: TargetInput,
  others: TargetInput | TargetInput[],
  { signal, onProgress, onFile, ...options }: Options & Controls = {},
): Promise<Run> {
  const run = new RunBuilder('compare', { signal, onProgress, onFile });
  const targets = targetsOf([baseline, others].flat(), options);
  if (targets.length < 2) throw new BootlensError('compare needs a baseline and at least one other target.');
  const savedAt = (target: Target) => ('folder' in target ? savedRunAt(target.folder) : undefined);
  for (const target of targets) if (!savedAt(target)) profilesOf(target);

  const sides: Side[] = [];
  const closing: (() => Promise<void>)[] = [];
  try {
    for (const target of targets) {
      try {
        const saved = savedAt(target);
        const open = saved ? undefined : await openTarget(target);
        if (open) closing.push(open.close);
        sides.push({ target, open, site: open ? await checkSite(run, open) : await savedSite(saved ?? '', target) });
      } catch (error) {
        if (!(error instanceof TargetError) || signal?.aborted) throw error;
        run.problem(target.name, error.message);
      }
    }
    if (sides.length > 1 && sides[0]?.target === targets[0]) await sampleLive(run, sides);
  } finally {
    await Promise.all(closing.map((close) => close()));
  }
  for (const { name, site, target } of withUniqueNames(sides.map((side) => ({ ...side, name: side.site.name })))) {
    run.keep({ ...site, name, role: target === targets[0] ? 'baseline' : 'candidate' }, target.settings);
  }
  return run.finish();
}
