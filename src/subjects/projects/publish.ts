import { basename, dirname, resolve } from 'node:path';
import { redactLog } from '../../model/evidence/redact.js';
import type { Access } from '../../model/access.js';
import type { WorkControls } from '../../model/progress.js';
import { runToEnd } from '../../system/processes/run-to-end.js';
import { createTemporaryFolder, removeTemporaryFolder } from '../../system/processes/temporary-folder.js';
import { TargetError } from '../../util/errors.js';
import { unique } from '../../util/lists.js';

const ERRORS_SHOWN = 20;
const NOT_RUN = 127;

export interface PublishedProject {
  folder: string;
  remove: () => Promise<void>;
}

/** The compiler's and MSBuild's errors, each once. Where there is none, the last lines of the output. */
function errorsIn(lines: string[]): string[] {
  const texts = lines.map((text) => text.trim().replace(/ \[[^\]]+proj[^\]]*\]$/, '')).filter(Boolean);
  const errors = unique(texts.filter((text) => /(^|: )error\b[^:]*:/.test(text)));
  const more = errors.length > ERRORS_SHOWN ? [`and ${errors.length - ERRORS_SHOWN} more`] : [];
  return errors.length > 0 ? [...errors.slice(0, ERRORS_SHOWN), ...more] : texts.slice(-ERRORS_SHOWN);
}

/** Publishes a project into a temporary folder. `onStep` hears of each project that has been built. */
export async function publishProject(
  project: string,
  access: Access,
  onStep: (step: string) => void,
  { signal, onNote }: WorkControls,
): Promise<PublishedProject> {
  onStep(`publishing ${basename(project)}`);
  const folder = await createTemporaryFolder();
  const remove = () => removeTemporaryFolder(folder, onNote);
  // Build servers would stay for minutes, or be ended here while another build uses them.
  const run = [
    'dotnet',
    'publish',
    resolve(project),
    '-c',
    'Release',
    '-o',
    folder,
    '-nodeReuse:false',
    '-p:UseSharedCompilation=false',
  ];
  // The project's folder is the working directory, so that its global.json picks the SDK.
  const command = { run, cwd: dirname(resolve(project)), env: { DOTNET_NOLOGO: '1' } };
  const tellOfBuilt = (line: string) => {
    const built = /^\s+(\S+) -> .*\.dll$/.exec(line)?.[1];
    if (built && !signal?.aborted)
      onStep(`publishing ${basename(project)}, built ${redactLog(built, access, process.env)}`);
  };
  try {
    const { exitCode, lines } = await runToEnd(command, signal, tellOfBuilt);
    if (exitCode === 0) return { folder, remove };
    if (exitCode === NOT_RUN)
      throw new TargetError(
        `${project} has to be published, and dotnet is not on PATH. Install the .NET SDK, or give a published folder.`,
      );
    const errors = errorsIn(lines)
      .map((line) => `  ${line}`)
      .join('\n');
    throw new TargetError(`"dotnet publish" failed for ${project}:\n${redactLog(errors, access, process.env)}`);
  } catch (error) {
    await remove();
    throw error;
  }
}
