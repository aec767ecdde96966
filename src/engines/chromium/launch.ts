import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { BrowserContext } from '@playwright/test';
import type { StandIn } from '../../model/access.js';
import type { Settings } from '../../model/options.js';
import { BootlensError, messageOf } from '../../util/errors.js';
import { firstLine } from '../../util/format.js';
import { isLoopback } from '../../util/url.js';
import { attempt } from '../../util/wait.js';
import { lackOfRoom } from '../../system/profile-folder.js';
import { Cdp } from './cdp.js';
import type { Executable } from './get-browser.js';
import { playwrightChromium } from './playwright.js';

export interface RunningBrowser {
  context: BrowserContext;
  cdp: Cdp;
  version: string;
  userAgent: string;
  port: number;
  /** Why the sandbox is off, if it is. */
  note: string | undefined;
  close(): Promise<void>;
}

// Chromium heeds only the last --disable-features switch, so this list replaces Playwright's.
const DISABLED_FEATURES = [
  // These features contact Google's or Microsoft's servers.
  ...[
    'AimEnabled',
    'AutofillServerCommunication',
    'MediaRouter',
    'NetworkTimeServiceQuerying',
    'OptimizationHints',
    'PreconnectToSearch',
    'Translate',
  ],
  ...['msForceBrowserSignIn', 'msEdgeUpdateLaunchServicesPreferredVersion'],
  // These features turn an http URL into an https one.
  ...['HttpsUpgrades', 'HttpsFirstBalancedModeAutoEnable'],
  // These features spend a second of processor time, during the cold visit, on a toolbar that nobody sees.
  ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'LensOverlay'],
  // Playwright needs these features to be off.
  ...[
    'AvoidUnnecessaryBeforeUnloadCheckSync',
    'AvoidCorsURLLoaderRestartOnRedirect',
    'DestroyProfileOnBrowserClose',
    'PaintHolding',
    'TcpPortRandomizationWin',
    'ThirdPartyStoragePartitioning',
  ],
];

/** Lets the DevTools protocol load an extension. */
export const EXTENSION_SWITCH = '--enable-unsafe-extension-debugging';

/** The switches in BOOTLENS_BROWSER_ARGS. A switch's value may hold spaces. */
export const extraArguments = (): string[] =>
  process.env.BOOTLENS_BROWSER_ARGS?.trim()
    .split(/\s+(?=--)/)
    .filter(Boolean) ?? [];

function resolverRules({ resolve = {}, loopbackOnly }: Settings, standIn: StandIn | undefined): string[] {
  const rules = Object.entries(resolve).map(([host, address]) => `MAP ${host} ${address}`);
  const named = standIn && new URL(standIn.origin);
  if (named) {
    const port = named.port || (named.protocol === 'https:' ? 443 : 80);
    const otherPorts = isLoopback(named.hostname) ? [] : [`MAP ${named.hostname} ~NOTFOUND`];
    rules.unshift(`MAP ${named.hostname}:${port} 127.0.0.1:${standIn.port}`, ...otherPorts);
  }
  if (!loopbackOnly) return rules;
  // An EXCLUDE rule overrides every MAP rule. So where a loopback address is mapped, the others are let through by MAP
  // too.
  return named && isLoopback(named.hostname)
    ? [...rules, 'MAP localhost localhost', 'MAP 127.* 127.0.0.1', 'MAP * ~NOTFOUND']
    : [...rules, 'MAP * ~NOTFOUND', 'EXCLUDE localhost', 'EXCLUDE 127.*', 'EXCLUDE ::1'];
}

export function argumentsFor(settings: Settings, standIn?: StandIn): string[] {
  const rules = resolverRules(settings, standIn);
  return [
    '--remote-debugging-port=0',
    '--disable-background-networking',
    '--disable-domain-reliability',
    '--no-pings',
    `--disable-features=${DISABLED_FEATURES.join()}`,
    ...(rules.length > 0 ? [`--host-resolver-rules=${rules.join(', ')}`] : []),
  ];
}

async function start(
  { path, env }: Executable,
  profile: string,
  settings: Settings,
  switches: string[],
): Promise<Pick<RunningBrowser, 'context' | 'note'>> {
  const chromium = playwrightChromium();
  // Chromium's scratch files go with the profile, unless the path would be too long for a socket.
  const scratch = profile.length < 60 ? { TMPDIR: profile } : {};
  const launch = (chromiumSandbox: boolean) =>
    chromium.launchPersistentContext(profile, {
      executablePath: path,
      chromiumSandbox,
      args: [...extraArguments(), ...switches],
      ignoreDefaultArgs: switches.includes(EXTENSION_SWITCH) ? ['--disable-extensions'] : [],
      env: { ...process.env, ...scratch, ...env },
      locale: settings.locale ?? 'en-US',
      viewport: { width: 1280, height: 720 },
      acceptDownloads: false,
      // Inside Playwright Test, keys that are left out would be filled in from the project, and lose us the HTTP cache.
      ...{
        httpCredentials: undefined,
        extraHTTPHeaders: undefined,
        storageState: undefined,
        proxy: undefined,
        offline: undefined,
        channel: undefined,
      },
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
      timeout: 60_000,
    });
  try {
    if (process.getuid?.() === 0) {
      return { context: await launch(false), note: "Chromium's sandbox was off: bootlens ran as root." };
    }
    return await launch(true).then(
      (context) => ({ context, note: undefined }),
      async (error: unknown) => {
        if (!/No usable sandbox|sandboxing failed|SUID sandbox|new namespace|zygote_host_impl/i.test(messageOf(error)))
          throw error;
        return { context: await launch(false), note: "Chromium's sandbox was off: this system can't provide it." };
      },
    );
  } catch (error) {
    const reason = /error while loading shared libraries.*/.exec(messageOf(error))?.[0] ?? firstLine(messageOf(error));
    throw new BootlensError(
      (await lackOfRoom()) ??
        `The browser at ${path} did not start (${reason}). Name Chrome, Edge or Chromium with --browser.`,
    );
  }
}

function kill(pid: number | undefined): void {
  try {
    if (pid) process.kill(pid, 'SIGKILL');
  } catch {
    // The process has already ended.
  }
}

/** Chrome and Edge allow third-party cookies, and Debian's Chromium does not. A result must not depend on which one was found. */
async function allowThirdPartyCookies(profile: string): Promise<void> {
  const isNew = await mkdir(join(profile, 'Default'), { recursive: true });
  if (isNew)
    await writeFile(join(profile, 'Default', 'Preferences'), JSON.stringify({ profile: { cookie_controls_mode: 0 } }));
}

/** Starts Chromium on a profile folder. A persistent profile, because an incognito one drops large files from its cache. */
export async function launchBrowser(
  program: Executable,
  profile: string,
  settings: Settings,
  switches: string[],
): Promise<RunningBrowser> {
  const portFile = join(profile, 'DevToolsActivePort');
  await Promise.all([rm(portFile, { force: true }), allowThirdPartyCookies(profile)]);
  const { context, note } = await start(program, profile, settings, switches);
  try {
    const [port, path] = (await readFile(portFile, 'utf8')).split(/\r?\n/);
    if (!port || !path) throw new Error('it named no debugging port');
    const cdp = await Cdp.connect(`ws://127.0.0.1:${port}${path}`);
    const [{ product, userAgent }, { processInfo }] = await Promise.all([
      cdp.send('Browser.getVersion'),
      cdp.send('SystemInfo.getProcessInfo'),
    ]);
    const close = async () => {
      const closing = context.close().then(() => true);
      if (!(await attempt(10_000, closing))) kill(processInfo.find(({ type }) => type === 'browser')?.id);
      await attempt(1000, cdp.close());
    };
    return { context, cdp, note, userAgent, port: Number(port), version: product.replace('Headless', ''), close };
  } catch (error) {
    const full = await lackOfRoom();
    await attempt(10_000, context.close());
    throw new BootlensError(
      full ??
        `The browser started but can't be inspected (${messageOf(error)}). A policy may forbid remote debugging; try another with --browser.`,
    );
  }
}
