import { join } from 'node:path';
import { formats, renderJson } from '../../reporters/formats.js';
import { renderTerminal } from '../../reporters/terminal.js';
import { oneLine } from '../../reporters/wording.js';
import type { CommandSettings } from '../model/config.js';
import { loadConfig, planFrom, type Plan } from '../scenarios/config.js';
import type { Options } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import type { Run } from '../model/run.js';
import { prepareOutput, writeAtomically } from '../storage/output.js';
import { createProgress, terminalOptions } from './console.js';

export type RunFlags = Options & CommandSettings & { config?: string };

type Scenario = (targets: Plan['targets'], controls: Controls, settings: CommandSettings) => Promise<Run>;

/** What every command that makes a run does around its scenario. */
export async function runCommand(
  names: string[],
  { config, ...flags }: RunFlags,
  signal: AbortSignal,
  scenario: Scenario,
): Promise<void> {
  const { targets, output } = planFrom(await loadConfig(config), names, flags);
  const { out = 'bootlens-report', json } = output;
  const wanted = [formats.json, formats.html];
  const folder = await prepareOutput(out, wanted);
  const attached: { name: string; content: string }[] = [];
  const progress = createProgress();
  const run = await scenario(
    targets,
    { signal, onProgress: progress.show, onFile: (file) => attached.push(file) },
    output,
  ).finally(progress.clear);

  // The summary first: it is not lost if the disk is full.
  process.stdout.write(json ? renderJson(run) : renderTerminal(run, terminalOptions()));
  for (const { message } of run.problems) console.error(`bootlens: ${oneLine(message)}`);
  for (const { name, content } of attached) await writeAtomically(join(folder, name), content);
  for (const format of wanted) await writeAtomically(join(folder, format.file), format.render(run));
  (json ? process.stderr : process.stdout).write(`Report: ${join(folder, formats.html.file)}\n`);
  process.exitCode = run.problems.length > 0 ? 2 : run.verdict === 'fail' ? 1 : 0;
}
