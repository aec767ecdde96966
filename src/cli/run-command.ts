import { renderAnnotations } from '../../reporters/annotations.js';
import { renderJson } from '../../reporters/formats.js';
import { renderTerminal } from '../../reporters/terminal.js';
import { loadConfig } from '../config/load.js';
import { planFrom, type Plan } from '../config/plan.js';
import type { CommandSettings } from '../model/config.js';
import type { FormatName } from '../model/names.js';
import type { Options } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import type { Run } from '../model/run.js';
import { Destination, type Attachment } from '../runs/output/deliver.js';
import { InterruptedError, NothingCheckedError } from '../runs/errors.js';
import { messageOf } from '../util/errors.js';
import { inertLines } from '../util/printable.js';
import { createProgress, createWaitingLog, terminalOptions } from './console.js';
import { saveMemory } from './tune-node.js';

export type RunFlags = Options & CommandSettings & { config?: string };

/** Makes a run, prints it, delivers it, and sets the exit code. */
export async function produce(
  settings: CommandSettings,
  signal: AbortSignal,
  make: (controls: Controls) => Promise<Run>,
): Promise<void> {
  saveMemory();
  const destination = await Destination.prepare(settings);
  const attachments: Attachment[] = [];
  const progress = createProgress(settings.verbose);
  const onWaiting = settings.verbose ? createWaitingLog() : undefined;
  const making = make({
    signal,
    onProgress: progress.show,
    onWaiting,
    onFile: (file) => attachments.push(file),
  }).finally(progress.clear);

  const run = await making.catch(async (error: unknown) => {
    if (error instanceof InterruptedError && error.run) await destination.writeFiles(error.run, attachments);
    else await destination.abandon();
    if (error instanceof NothingCheckedError) {
      await destination
        .publish(error.run, signal)
        .catch((failure: unknown) => console.error(`bootlens: ${inertLines(messageOf(failure))}`));
    }
    throw error;
  });

  // The summary is printed before any file is written, so that a full disk does not lose it.
  process.stdout.write(settings.json ? renderJson(run) : renderTerminal(run, terminalOptions()));
  for (const { message } of run.problems) console.error(`bootlens: ${inertLines(message)}`);
  const log = settings.json ? process.stderr : process.stdout;
  if (process.env.GITHUB_ACTIONS === 'true') log.write(renderAnnotations(run));
  await destination.writeFiles(run, attachments);
  log.write(`Report: ${destination.report}\n`);
  await destination.publish(run, signal);
  process.exitCode = run.problems.length > 0 ? 2 : run.verdict === 'fail' ? 1 : 0;
}

export type Scenario = (targets: Plan['targets'], controls: Controls, settings: CommandSettings) => Promise<Run>;

/** Runs a scenario on the named targets, under the config and the flags. `always` is written beside the formats that those name. */
export async function runCommand(
  names: string[],
  { config, ...flags }: RunFlags,
  signal: AbortSignal,
  scenario: Scenario,
  always: FormatName[] = [],
): Promise<void> {
  const { targets, output } = planFrom(await loadConfig(config), names, flags);
  await produce({ ...output, formats: [...(output.formats ?? []), ...always] }, signal, (controls) =>
    scenario(targets, controls, output),
  );
}
