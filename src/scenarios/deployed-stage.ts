import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { BootlensError } from '../model/errors.js';
import { redact } from '../model/redact.js';
import { accessTo } from './access.js';
import type { Stage } from './stage.js';
import type { Target } from './target.js';

const OUTPUT_KEPT = 8000;

/** The real origin, around a real deploy. */
export function deployedStage(target: Target, command: string, signal: AbortSignal | undefined): Stage {
  if (!('url' in target)) throw new BootlensError('--deploy needs the URL of the site that the command deploys to.');
  const access = accessTo(target.url, target.settings);
  async function deploy(): Promise<void> {
    // In a group of its own, so that an interrupt ends the shell's children too.
    const detached = process.platform !== 'win32';
    const child = spawn(command, { shell: true, detached, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-OUTPUT_KEPT)));
    const [code] = (await once(child, 'close', { signal }).catch((error: unknown) => {
      if (child.pid && child.exitCode === null) process.kill(detached ? -child.pid : child.pid);
      throw error;
    })) as [number | null];
    if (code !== 0)
      throw new BootlensError(
        `The deploy command ended with exit code ${code}. Its output:\n${redact({ text: output.trim() }, [access]).text}`,
      );
  }
  const named = (when: string) => ({ ...target, name: `${target.name} (${when})`, access });
  return { before: named('before'), after: named('after'), sameServer: true, deploy, close: () => Promise.resolve() };
}
