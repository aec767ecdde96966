import type {
  Ability,
  Driver,
  KeptProfile,
  LoadedExtension,
  Session,
  SessionSetup,
  VisitPlan,
} from '../../gather/session.js';
import type { Identity } from '../../model/access.js';
import { removeTemporaryFolder } from '../../system/processes/temporary-folder.js';
import { copyProfile, createProfile } from '../../system/profile-folder.js';
import { attempt } from '../../util/wait.js';
import { AttachedTargets } from './attached-targets.js';
import { switchesFor } from './changes.js';
import { accessArguments, grantAccess } from './credentials.js';
import { loadExtension } from './extension.js';
import { findBrowser } from './find-browser.js';
import type { Executable } from './get-browser.js';
import { argumentsFor, EXTENSION_SWITCH, extraArguments, launchBrowser, type RunningBrowser } from './launch.js';
import { type NewTab, openNewTab } from './new-tab.js';
import { RECORDED_TWICE } from './playwright-internals.js';
import { listEntries, removeEntries } from './stored-entries.js';

/** With this switch, a frame of another site is recorded, throttled and read through its tab's own session. */
const FRAMES_IN_ONE_PROCESS = '--disable-site-isolation-trials';

interface Running {
  browser: RunningBrowser;
  targets: AttachedTargets;
  extension: LoadedExtension | undefined;
}

async function start(
  program: Executable,
  profile: string,
  { settings, access, portal, experiment }: SessionSetup,
  folder?: string,
): Promise<Running> {
  const switches = [
    ...argumentsFor(settings, access.standIn),
    ...(await accessArguments(access, settings)),
    ...(portal || experiment?.change.noFrameRestrictions ? [FRAMES_IN_ONE_PROCESS] : []),
    ...switchesFor(experiment?.change),
  ];
  const browser = await launchBrowser(
    program,
    profile,
    settings,
    folder === undefined ? switches : [...switches, EXTENSION_SWITCH],
  );
  try {
    // A kept profile has its session already, and restoring one would clear its storage.
    await grantAccess(browser, experiment?.profile ? { ...access, storageState: undefined } : access);
    if (experiment) {
      await browser.context.addCookies(experiment.profile?.cookies ?? []);
      await removeEntries(browser.context, experiment.origin, experiment.change.removed ?? []);
    }
    const targets = await AttachedTargets.watch(browser.cdp);
    return {
      browser,
      targets,
      extension: folder === undefined ? undefined : await loadExtension(browser, targets, folder),
    };
  } catch (error) {
    await browser.close();
    throw error;
  }
}

export const CHROMIUM_CAN: Ability[] = [
  'timing',
  'counting',
  'worker-events',
  'playwright-page',
  'restart',
  'empty-http-cache',
  'extensions',
  'web-views',
  'lighthouse',
  'host-mapping',
  'proxy-login',
  'frames',
  'cookie-controls',
  'experiments',
];

/** A session in Chrome, Edge or Chromium, recorded over the DevTools protocol. */
export class ChromiumSession implements Session {
  readonly can = CHROMIUM_CAN;
  private readonly tabs: NewTab[] = [];
  private isKept = false;

  private constructor(
    private readonly program: Executable,
    private readonly profile: string,
    public setup: SessionSetup,
    private running: Running,
  ) {}

  static async open(setup: SessionSetup, extensionFolder?: string): Promise<ChromiumSession> {
    const program = await findBrowser(setup.settings.browser || undefined, setup);
    const profile = await createProfile(program.path);
    try {
      if (setup.experiment?.profile) await copyProfile(setup.experiment.profile.folder, profile);
      return new ChromiumSession(program, profile, setup, await start(program, profile, setup, extensionFolder));
    } catch (error) {
      await removeTemporaryFolder(profile);
      throw error;
    }
  }

  private get browser(): RunningBrowser {
    return this.running.browser;
  }

  get version(): string {
    return this.browser.version;
  }

  get extension(): LoadedExtension | undefined {
    return this.running.extension;
  }

  get debuggingPort(): number {
    return this.browser.port;
  }

  get notes(): string[] {
    const switches = extraArguments().map((argument) => argument.replace(/=.*/s, ''));
    return [
      this.browser.note,
      switches.length > 0 && `BOOTLENS_BROWSER_ARGS gave the browser ${switches.join(', ')}.`,
      this.tabs.some(({ isRecordedTwice }) => isRecordedTwice) && RECORDED_TWICE,
    ].filter((note) => typeof note === 'string');
  }

  /** A sign-in from a storage state survives the restart, with the cookies as they are now. */
  async restart(standIn = this.setup.access.standIn): Promise<void> {
    const access = { ...this.setup.access, standIn };
    this.setup = { ...this.setup, access };
    const cookies = access.storageState && (await this.browser.context.cookies());
    await this.browser.close();
    this.running = await start(this.program, this.profile, {
      ...this.setup,
      access: { ...access, storageState: undefined },
    });
    if (cookies) await this.browser.context.addCookies(cookies);
  }

  async openDriver(plan: VisitPlan): Promise<Driver> {
    const tab = await openNewTab(this.browser, this.running.targets, plan);
    this.tabs.push(tab);
    return tab.driver;
  }

  async identity(): Promise<Identity> {
    return {
      userAgent: this.browser.userAgent,
      cookies: await attempt(5000, this.browser.context.cookies()),
      certificates: Object.fromEntries(this.tabs.flatMap((tab) => Object.entries(tab.certificates))),
    };
  }

  async keepProfile(origin: string): Promise<KeptProfile> {
    const { context } = this.browser;
    const kept = {
      folder: this.profile,
      cookies: await context.cookies(),
      entries: (await attempt(20_000, listEntries(context, origin))) ?? [],
    };
    await this.browser.close();
    this.isKept = true;
    return kept;
  }

  async close(): Promise<void> {
    if (this.isKept) return;
    await this.browser.close();
    await removeTemporaryFolder(this.profile, this.setup.onNote);
  }
}
