import { BootlensError } from '../model/errors.js';
import { redact } from '../model/redact.js';
import { accessTo } from './access.js';
import { runInShell } from './shell-command.js';
import type { Stage } from './stage.js';
import type { Target } from './target.js';

const OUTPUT_KEPT = 8000;

/** The real origin, around a real deploy. */
export function deployedStage(target: Target, command: string, signal: AbortSignal | undefined): Stage {
  if (!('url' in target)) throw new BootlensError('--deploy needs the URL of the site that the command deploys to.');
  const access = accessTo(target.url, target.settings);
  async function deploy(): Promise<void> {
    const { code, signal: killedBy, output } = await runInShell(command, signal);
    if (code === 0) return;
    // Cut after redacting, or half a secret would be left.
    const shown = redact({ text: output.trim() }, [access]).text.slice(-OUTPUT_KEPT);
    throw new BootlensError(`The deploy command ended with ${killedBy ?? `exit code ${code}`}. Its output:\n${shown}`);
  }
  const named = (when: string) => ({ ...target, name: `${target.name} (${when})`, access });
  return { before: named('before'), after: named('after'), sameServer: true, deploy, close: () => Promise.resolve() };
}
