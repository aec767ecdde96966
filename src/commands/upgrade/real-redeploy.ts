import { accessTo } from '../../config/access.js';
import { redactLog } from '../../model/evidence/redact.js';
import type { WorkControls } from '../../model/progress.js';
import type { Target } from '../../model/target.js';
import { pageAt } from '../../subjects/open.js';
import { BootlensError } from '../../util/errors.js';
import { inertLines } from '../../util/printable.js';
import type { Redeploy } from './redeploy.js';
import { runInShell } from './shell-command.js';

const OUTPUT_KEPT = 8000;

/** A deploy that the user's own command makes to the real site. */
export function realRedeploy(target: Target, command: string, { signal, onNote }: WorkControls): Redeploy {
  if (!('url' in target)) throw new BootlensError('--deploy needs the URL of the site that the command deploys to.');
  const access = accessTo(target.url, target.settings);
  async function deploy(): Promise<void> {
    const { code, signal: killedBy, output } = await runInShell(command, signal, onNote);
    if (code === 0) return;
    // The output is cut after it has been redacted, since the cut could leave half a secret that no longer matches.
    // The cut also makes a new start of a line.
    const shown = inertLines(redactLog(output.trim(), access, process.env).slice(-OUTPUT_KEPT));
    throw new BootlensError(`The deploy command ended with ${killedBy ?? `exit code ${code}`}. Its output:\n${shown}`);
  }
  const named = (when: string) => pageAt(target.url, { ...target, name: `${target.name} (${when})` }, access);
  return { before: named('before'), after: named('after'), sameServer: true, deploy, close: () => Promise.resolve() };
}
