import { join } from 'node:path';
import { formats, renderJson } from '../../reporters/formats.js';
import { renderTerminal } from '../../reporters/terminal.js';
import { oneLine } from '../../reporters/wording.js';
import type { Options } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import type { Run } from '../model/run.js';
import { prepareOutput, writeAtomically } from '../storage/output.js';
import { createProgress, terminalOptions } from './console.js';

export type RunFlags = Options & { out?: string; json?: boolean };

/** What every command that makes a run does around its scenario. */
export async function runCommand(
  flags: RunFlags,
  signal: AbortSignal,
  scenario: (options: Options & Controls) => Promise<Run>,
): Promise<void> {
  const { out = 'bootlens-report', json, ...options } = flags;
  const wanted = [formats.json, formats.html];
  const folder = await prepareOutput(out, wanted);
  const progress = createProgress();
  const run = await scenario({ ...options, signal, onProgress: progress.show }).finally(progress.clear);

  // The summary first: it is not lost if the disk is full.
  process.stdout.write(json ? renderJson(run) : renderTerminal(run, terminalOptions()));
  for (const { message } of run.problems) console.error(`bootlens: ${oneLine(message)}`);
  for (const format of wanted) await writeAtomically(join(folder, format.file), format.render(run));
  (json ? process.stderr : process.stdout).write(`Report: ${join(folder, formats.html.file)}\n`);
  process.exitCode = run.problems.length > 0 ? 2 : run.verdict === 'fail' ? 1 : 0;
}
