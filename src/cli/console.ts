import type { TerminalOptions } from '../../reporters/terminal.js';
import { oneLine } from '../../reporters/wording.js';
import type { Controls, Progress } from '../model/progress.js';
import { firstFew, formatAge } from '../util/format.js';

const isInteractive = (stream: NodeJS.WriteStream): boolean =>
  stream.isTTY && !process.env.CI && process.env.TERM !== 'dumb';

export function terminalOptions(): TerminalOptions {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const interactive = isInteractive(process.stdout);
  const color = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : interactive);
  return { color, width: interactive ? Math.min(process.stdout.columns || 80, 120) : undefined };
}

/** Prints the lines of --verbose. Each starts with the time since the run began. */
export function createWaitingLog(): NonNullable<Controls['onWaiting']> {
  const started = Date.now();
  return ({ visit, waitingFor }) =>
    process.stderr.write(
      `  ${((Date.now() - started) / 1000).toFixed(1)} s  ${oneLine(`${visit}: waiting for ${firstFew(waitingFor)}`)}\n`,
    );
}

/** On a terminal, one line that is rewritten; in a log, or with `verbose`, a line for each step. */
export function createProgress(verbose = false): { show: (progress: Progress) => void; clear: () => void } {
  const { stderr } = process;
  const textOf = ({ target, step, remainingMs }: Progress) =>
    oneLine(`${target}: ${step}${remainingMs ? `, about ${formatAge(remainingMs / 1000)} left` : ''}`);
  if (verbose || !isInteractive(stderr))
    return { show: (progress) => stderr.write(`${textOf(progress)}\n`), clear: () => undefined };

  const started = Date.now();
  let text = 'starting';
  const draw = () =>
    stderr.write(
      `\r\x1b[K${`${Math.round((Date.now() - started) / 1000)}s  ${text}…`.slice(0, (stderr.columns || 80) - 1)}`,
    );
  const timer = setInterval(draw, 500).unref();
  return {
    show(progress) {
      text = textOf(progress);
      draw();
    },
    clear() {
      clearInterval(timer);
      stderr.write('\r\x1b[K');
    },
  };
}
