import { redact } from '../../evidence/redact.js';
import type { Target } from '../../model/target.js';
import { accessTo } from '../../targets/access.js';
import { BootlensError } from '../../util/errors.js';
import type { Redeploy } from './redeploy.js';
import { runInShell } from './shell-command.js';

const OUTPUT_KEPT = 8000;

/** A deploy that the user's own command makes to the real site. */
export function realRedeploy(target: Target, command: string, signal: AbortSignal | undefined): Redeploy {
  if (!('url' in target)) throw new BootlensError('--deploy needs the URL of the site that the command deploys to.');
  const access = accessTo(target.url, target.settings);
  async function deploy(): Promise<void> {
    const { code, signal: killedBy, output } = await runInShell(command, signal);
    if (code === 0) return;
    // The output is cut after it has been redacted, since the cut could leave half a secret that no longer matches.
    const shown = redact({ text: output.trim() }, [access]).text.slice(-OUTPUT_KEPT);
    throw new BootlensError(`The deploy command ended with ${killedBy ?? `exit code ${code}`}. Its output:\n${shown}`);
  }
  const named = (when: string) => ({ ...target, name: `${target.name} (${when})`, access });
  return { before: named('before'), after: named('after'), sameServer: true, deploy, close: () => Promise.resolve() };
}
