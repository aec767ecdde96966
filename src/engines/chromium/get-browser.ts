// Gets a browser for a machine that has none: from its makers through Playwright, or else Debian's package.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { SessionSetup } from '../../gather/session.js';
import { environmentFor, hasApt, unpackPackages } from '../../system/debian-packages.js';
import { runToEnd } from '../../system/processes/run-to-end.js';
import { isFile } from '../../system/programs.js';
import { BootlensError, messageOf } from '../../util/errors.js';
import { firstLine } from '../../util/format.js';
import { playwrightChromium, playwrightCli } from './playwright.js';

export interface Executable {
  path: string;
  env?: Record<string, string>;
}

export type Getting = Pick<SessionSetup, 'onStep' | 'signal'>;

const cacheFolder = (name: string): string =>
  join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'bootlens', name);

const debiansFolder = (): string => cacheFolder('debian-chromium');
const debiansProgram = (): string => join(debiansFolder(), 'usr/lib/chromium/chromium');

/** The library that a program on Linux can't start without, if there is one. */
async function missingLibraryOf({ path, env }: Executable): Promise<string | undefined> {
  if (process.platform !== 'linux') return undefined;
  return promisify(execFile)(path, ['--version'], { env: { ...process.env, ...env }, timeout: 20_000 }).then(
    () => undefined,
    (error: unknown) => /error while loading shared libraries: ([^:]+)/.exec(messageOf(error))?.[1],
  );
}

async function downloadThroughPlaywright({ onStep, signal }: Getting): Promise<void> {
  const say = (text: string) => onStep?.(`no browser is installed, so Playwright downloads Chrome once${text}`);
  say('');
  const { exitCode, lines } = await runToEnd(
    {
      run: [process.execPath, playwrightCli(), 'install', '--no-shell', 'chromium'],
      cwd: process.cwd(),
      // Playwright would otherwise delete the browsers of projects that it believes to be gone.
      env: { PLAYWRIGHT_SKIP_BROWSER_GC: '1', PLAYWRIGHT_SKIP_VALIDATE_HOST_REQUIREMENTS: '1' },
    },
    signal,
    (line) => {
      const share = /\d+% of [\d.]+ \w+/.exec(line)?.[0];
      if (share) say(`: ${share}`);
    },
  );
  if (exitCode !== 0) throw new Error(lines.find((line) => /^Error: /.test(line))?.slice(7) ?? lines.at(-1));
}

/** Chrome's download names the packages that it needs, and a bare Linux lacks some of them. */
async function withLibraries(path: string, { onStep, signal }: Getting): Promise<Executable> {
  const missing = await missingLibraryOf({ path });
  if (missing === undefined) return { path };
  const folder = cacheFolder(`libraries-of-${/chromium-\d+/.exec(path)?.[0] ?? 'chromium'}`);
  const list = join(dirname(path), 'deb.deps');
  if (!existsSync(folder) && hasApt() && existsSync(list)) {
    const needed = (await readFile(list, 'utf8')).split('\n').filter((line) => /^[a-z]/.test(line));
    const onProgress = (text: string) => onStep?.(`getting the libraries that Chrome needs: ${text}`);
    await unpackPackages(folder, { request: ['satisfy', ...needed], signal, onProgress });
  }
  const program = existsSync(folder) ? { path, env: await environmentFor(folder) } : { path };
  const stillMissing = await missingLibraryOf(program);
  if (stillMissing !== undefined) throw new Error(`its Chrome needs ${stillMissing}, which this system lacks`);
  return program;
}

async function fromPlaywright(getting: Getting): Promise<Executable> {
  const path = playwrightChromium().executablePath();
  if (!isFile(path)) await downloadThroughPlaywright(getting);
  return withLibraries(path, getting);
}

async function fromDebian({ onStep, signal }: Getting): Promise<Executable> {
  if (!isFile(debiansProgram())) {
    await unpackPackages(debiansFolder(), {
      request: ['install', '--reinstall', 'chromium', 'chromium-common', 'fonts-liberation'],
      real: 'chromium',
      signal,
      onProgress: (text) => onStep?.(`getting Debian's Chromium once, into ${debiansFolder()}: ${text}`),
    });
  }
  return { path: debiansProgram(), env: await environmentFor(debiansFolder()) };
}

/** The browser that an earlier run has got, or else a new one. */
export async function getBrowser(getting: Getting): Promise<Executable> {
  const sources = [
    ...(isFile(debiansProgram()) ? [] : [['Playwright', () => fromPlaywright(getting)] as const]),
    ...(hasApt() ? [['apt', () => fromDebian(getting)] as const] : []),
  ];
  const failures: string[] = [];
  for (const [name, get] of sources) {
    try {
      return await get();
    } catch (error) {
      getting.signal?.throwIfAborted();
      failures.push(`${name}: ${firstLine(messageOf(error))}`);
    }
  }
  throw new BootlensError(
    `No browser is installed, and none could be got (${failures.join('; ')}). Install Chrome, Edge or Chromium, or name one with --browser.`,
  );
}
