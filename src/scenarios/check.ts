import type { VisitResult } from '../browser/tab.js';
import type { Visitor } from '../browser/visitor.js';
import { TargetError } from '../model/errors.js';
import { settingsOf, type Options } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import type { Run, Site } from '../model/run.js';
import { RunBuilder } from './run-builder.js';
import { survey } from './survey.js';
import { openTarget, parseTarget, withUniqueNames, type OpenTarget } from './target.js';

async function visitTwice(
  run: RunBuilder,
  visitor: Visitor,
  { name, url }: OpenTarget,
): Promise<[VisitResult, ...VisitResult[]]> {
  const { signal } = run.controls;
  run.step(name, 'cold visit');
  const cold = await visitor.visit({ url, kind: 'cold', signal });
  const { outcome, failure, reason } = cold.visit.boot;
  if (failure === 'unreachable') throw new TargetError(`Can't reach ${url} (${reason}).`);
  // Nobody returns to an app that never started.
  if (outcome !== 'ready') return [cold];
  run.step(name, 'warm visit');
  return [cold, await visitor.visit({ url, kind: 'warm', hashCache: true, signal })];
}

async function checkSite(run: RunBuilder, target: OpenTarget): Promise<Site> {
  return survey(run, target, await run.withVisitor((visitor) => visitTwice(run, visitor, target)));
}

/** Visits each target cold and warm, sweeps its files, and applies all rules. */
export async function check(
  targets: string | string[],
  { signal, onProgress, ...options }: Options & Controls = {},
): Promise<Run> {
  const run = new RunBuilder('check', settingsOf(options), { signal, onProgress });
  for (const target of withUniqueNames([targets].flat().map(parseTarget))) {
    await run.add(target.name, async () => {
      const open = await openTarget(target, run.settings);
      return checkSite(run, open).finally(() => open.close());
    });
  }
  return run.finish();
}
