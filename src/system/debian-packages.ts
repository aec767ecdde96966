// Downloads packages from the system's own apt sources, and unpacks them into a folder. It needs no root, and installs nothing.
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { plural } from '../util/format.js';
import { removeFolder } from './processes/remove-folder.js';
import { runToEnd } from './processes/run-to-end.js';

const APT_GET = '/usr/bin/apt-get';
const SYSTEM_PATH = '/usr/sbin:/usr/bin:/sbin:/bin';

export const hasApt = (): boolean => process.platform === 'linux' && existsSync(APT_GET);

export interface Unpacking {
  /** The arguments of apt-get that name the packages. It adds those which they need and this system lacks. */
  request: string[];
  /** A package that the sources must really have. Ubuntu's "chromium" is only another name for a snap's installer. */
  real?: string;
  signal?: AbortSignal;
  onProgress: (text: string) => void;
}

/** With lists and a cache of its own, apt checks signatures as always, and touches nothing of the system's. */
async function privateAptOptions(home: string): Promise<string[]> {
  for (const name of ['lists', 'archives']) await mkdir(join(home, name, 'partial'), { recursive: true });
  const config = join(home, 'apt.conf');
  await writeFile(
    config,
    [
      `Dir::State::Lists "${home}/lists"; Dir::Cache "${home}"; Dir::Cache::Archives "${home}/archives";`,
      'Debug::NoLocking "true"; Acquire::Languages "none"; Acquire::Retries "2"; APT::Install-Recommends "false";',
      // The system's hooks would update its own caches, or clean its own downloads.
      ...['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success'].map((hook) => `#clear APT::Update::${hook};`),
      '',
    ].join('\n'),
  );
  return ['--config-file', config];
}

async function fill(staging: string, { request, real, signal, onProgress }: Unpacking): Promise<void> {
  const home = join(staging, 'apt');
  const options = await privateAptOptions(home);
  const run = async (command: string[], onLine?: (text: string) => void) => {
    const env = { PATH: SYSTEM_PATH, LC_ALL: 'C' };
    const { exitCode, lines } = await runToEnd({ run: command, cwd: staging, env }, signal, onLine);
    return { lines, failure: exitCode === 0 ? undefined : (lines.find((line) => /^E: /.test(line)) ?? lines.at(-1)) };
  };
  const mustRun = async (command: string[], onLine?: (text: string) => void) => {
    const { failure } = await run(command, onLine);
    if (failure !== undefined) throw new Error(failure.replace(/^E: /, ''));
  };

  onProgress('reading the package lists');
  // One source that is out of reach need not be the one that has the packages.
  const update = await run([APT_GET, ...options, 'update']);
  if (real !== undefined) {
    const { lines } = await run(['apt-cache', ...options, 'show', real]);
    const unreached = update.lines.find((line) => /^[EW]: Failed to fetch/.test(line))?.slice(3) ?? update.failure;
    if (!lines.includes(`Package: ${real}`)) throw new Error(unreached ?? `its sources have no package "${real}"`);
  }
  await mustRun([APT_GET, ...options, '--yes', '--download-only', ...request], (line) => {
    const size = /^Need to get (?:\S+ \w+\/)?(\S+ \w+) of archives/.exec(line)?.[1];
    if (size) onProgress(`downloading ${size}`);
  });
  const files = (await readdir(join(home, 'archives'))).filter((name) => name.endsWith('.deb'));
  onProgress(`unpacking ${plural(files.length, 'package')}`);
  await mkdir(join(staging, 'root'));
  const extractEach = 'for file in apt/archives/*.deb; do dpkg-deb --extract "$file" root || exit; done';
  if (files.length > 0) await mustRun(['sh', '-c', extractEach]);
}

/** Fills `folder` as the packages would fill the system's root. It appears whole or not at all. */
export async function unpackPackages(folder: string, unpacking: Unpacking): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const staging = await mkdtemp(`${folder}-`);
  try {
    await fill(staging, unpacking);
    await rename(join(staging, 'root'), folder);
  } catch (error) {
    // Another run may have been faster.
    if (!existsSync(folder)) throw error;
  } finally {
    await removeFolder(staging);
  }
}

/** The variables with which a program finds the libraries and the fonts that were unpacked into `folder`. */
export async function environmentFor(folder: string): Promise<Record<string, string>> {
  const triplet = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;
  const libraries = ['usr/lib', 'lib']
    .flatMap((parent) => ['', 'nss', 'pulseaudio'].map((inner) => join(folder, parent, triplet, inner)))
    .filter((path) => existsSync(path));
  const env = { LD_LIBRARY_PATH: [...libraries, process.env.LD_LIBRARY_PATH].filter(Boolean).join(':') };
  if (!existsSync(join(folder, 'usr/share/fonts'))) return env;
  const fonts = join(folder, 'fonts.conf');
  if (!existsSync(fonts)) await writeFile(fonts, FONT_CONFIG);
  return { ...env, FONTCONFIG_FILE: fonts };
}

const FONT_CONFIG = `<fontconfig>
  <include ignore_missing="yes">/etc/fonts/fonts.conf</include>
  <dir prefix="relative">usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`;
