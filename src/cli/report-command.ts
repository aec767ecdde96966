import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { loadConfig } from '../config/load.js';
import { judgingOptions, outputSettings } from '../config/plan.js';
import type { Controls } from '../model/progress.js';
import type { Run } from '../model/run.js';
import { mergeRuns, rejudge } from '../runs/merge.js';
import { readRun, savedRunAt } from '../runs/saved-run.js';
import { produce, type RunFlags } from './run-command.js';

/** Takes the Lighthouse reports that lie beside a run along, under names that no other run has. */
async function withReports(run: Run, path: string, prefix: string, { onFile }: Controls): Promise<Run> {
  for (const result of run.deployments.flatMap(({ lighthouse = [] }) => lighthouse)) {
    const isOurs = /^(\d+-)*lighthouse-[\w.-]+\.html$/.test(result.report ?? '');
    const content = isOurs
      ? await readFile(join(dirname(savedRunAt(path) ?? path), result.report ?? ''), 'utf8').catch(() => undefined)
      : undefined;
    result.report = content && prefix + result.report;
    if (content && result.report) onFile?.({ name: result.report, content });
  }
  return run;
}

export async function reportCommand(
  paths: string[],
  { config, ...flags }: RunFlags,
  signal: AbortSignal,
): Promise<void> {
  const loaded = await loadConfig(config);
  const runs = paths.map(readRun);
  await produce(outputSettings(loaded, flags), signal, async (controls) => {
    const complete = await Promise.all(
      runs.map((run, index) => withReports(run, paths[index] ?? '', paths.length > 1 ? `${index + 1}-` : '', controls)),
    );
    // With no config, the findings stand as they were saved.
    return mergeRuns(
      complete.map((run) => (loaded.found ? rejudge(run, (name) => judgingOptions(loaded, name)) : run)),
    );
  });
}
