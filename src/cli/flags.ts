import { InvalidArgumentError, type Command } from 'commander';

function addressPair(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, host, address] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!host || !address) throw new InvalidArgumentError('Write it like app.example=10.0.0.5');
  return { ...earlier, [host]: address };
}

export function port(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError('A port is a number up to 65535.');
  return Number(text);
}

export const withHostFlags = (command: Command): Command =>
  command
    .optionsGroup('Hosting a folder:')
    .option('--base <path>', 'serve it at this path (default: what its <base href> names)');

export const withVisitFlags = (command: Command): Command =>
  withHostFlags(command)
    .optionsGroup('Visiting:')
    .option('--ready <test>', 'a CSS selector or JavaScript expression that means "booted"')
    .option('--timeout <duration>', 'longest wait for one boot, such as 90s (default: 60s)')
    .option('--browser <path>', 'Chrome, Edge or Chromium (default: CHROME_PATH, else an installed one)')
    .option('--resolve <host=ip>', 'reach a host name at this address; repeatable', addressPair)
    .option('--loopback-only', 'refuse every host but this machine');

export const withOutputFlags = (command: Command): Command =>
  command
    .optionsGroup('Output:')
    .option('--out <folder>', 'where run.json and index.html go (default: bootlens-report)')
    .option('--json', 'print the run, and nothing else, on stdout');
