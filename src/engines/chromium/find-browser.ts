import { posix, win32 } from 'node:path';
import { BootlensError } from '../../util/errors.js';
import { isFile, onPath } from '../../system/programs.js';
import { type Executable, getBrowser, type Getting } from './get-browser.js';

const LINUX_NAMES = [
  'google-chrome-stable',
  'google-chrome',
  'microsoft-edge-stable',
  'microsoft-edge',
  'chromium',
  'chromium-browser',
];

/** Where Chrome, Edge and Chromium are installed, in that order of preference. */
export function installedCandidates(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  if (platform === 'win32') {
    const roots = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].filter((root) => root !== undefined);
    const programs = [
      'Google/Chrome/Application/chrome.exe',
      'Microsoft/Edge/Application/msedge.exe',
      'Chromium/Application/chrome.exe',
    ];
    return programs.flatMap((program) => roots.map((root) => win32.join(root, program)));
  }
  if (platform === 'darwin') {
    const roots = ['/Applications', posix.join(env.HOME ?? '/', 'Applications')];
    return ['Google Chrome', 'Microsoft Edge', 'Chromium'].flatMap((app) =>
      roots.map((root) => `${root}/${app}.app/Contents/MacOS/${app}`),
    );
  }
  return LINUX_NAMES.flatMap((name) => onPath(name, env));
}

export async function findBrowser(chosen: string | undefined, getting: Getting = {}): Promise<Executable> {
  const named = chosen ?? (process.env.CHROME_PATH || undefined);
  if (named !== undefined) {
    const path = [named, ...onPath(named, process.env)].find(isFile);
    if (path) return { path };
    throw new BootlensError(
      `No browser at ${named} (from ${chosen === undefined ? 'CHROME_PATH' : '--browser'}). Give the path of Chrome, Edge or Chromium, or leave it out to let bootlens find one.`,
    );
  }
  const path = installedCandidates(process.platform, process.env).find(isFile);
  return path ? { path } : getBrowser(getting);
}
