import type { Access, Identity } from '../../model/access.js';
import { DEFAULT_TIMEOUT_MS, type Settings } from '../../model/options.js';
import { browserEvidenceSchema } from '../../model/visit.js';
import { removeTemporaryFolder } from '../../processes/temporary-folder.js';
import { BootlensError, TargetError } from '../../util/errors.js';
import { attempt, unlessAborted, within } from '../../util/wait.js';
import { createProfile } from '../profile-folder.js';
import type { BrowserSession, LoadedExtension, SessionSetup, Tab, VisitRequest } from '../session.js';
import { planOf } from '../visit-plan.js';
import { AttachedTargets } from './attached-targets.js';
import { accessArguments, grantAccess } from './credentials.js';
import { loadExtension } from './extension.js';
import { argumentsFor, EXTENSION_SWITCH, extraArguments, launchBrowser, type RunningBrowser } from './launch.js';
import { type NewTab, openNewTab } from './new-tab.js';
import { RECORDED_TWICE } from './playwright-internals.js';

interface Running {
  browser: RunningBrowser;
  targets: AttachedTargets;
  extension: LoadedExtension | undefined;
}

async function start(profile: string, settings: Settings, access: Access, folder?: string): Promise<Running> {
  const switches = [...argumentsFor(settings, access.standIn), ...(await accessArguments(access, settings))];
  const browser = await launchBrowser(
    profile,
    settings,
    folder === undefined ? switches : [...switches, EXTENSION_SWITCH],
  );
  try {
    await grantAccess(browser, access);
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

/** A session in Chrome, Edge or Chromium, recorded over the DevTools protocol. */
export class ChromiumSession implements BrowserSession {
  readonly records = browserEvidenceSchema.options;
  readonly canEmptyHttpCache = true;
  private readonly tabs: NewTab[] = [];

  private constructor(
    private readonly profile: string,
    private readonly settings: Settings,
    private access: Access,
    private readonly listeners: Pick<SessionSetup, 'onWaiting' | 'onNote'>,
    private running: Running,
  ) {}

  static async open({ settings, access, onWaiting, onNote, extensionFolder }: SessionSetup): Promise<ChromiumSession> {
    const profile = await createProfile();
    try {
      return new ChromiumSession(
        profile,
        settings,
        access,
        { onWaiting, onNote },
        await start(profile, settings, access, extensionFolder),
      );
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
  async restart(standIn = this.access.standIn): Promise<void> {
    this.access = { ...this.access, standIn };
    const cookies = this.access.storageState && (await this.browser.context.cookies());
    await this.browser.close();
    this.running = await start(this.profile, this.settings, { ...this.access, storageState: undefined });
    if (cookies) await this.browser.context.addCookies(cookies);
  }

  async openTab(request: VisitRequest): Promise<Tab> {
    request.signal?.throwIfAborted();
    const plan = planOf(request, { settings: this.settings, onWaiting: this.listeners.onWaiting });
    const opening = openNewTab(this.browser, this.running.targets, plan);
    // A BootlensError has a message for the user. Any other failure means that the browser has gone.
    const opened = await within(DEFAULT_TIMEOUT_MS, unlessAborted(request.signal, opening)).catch((error: unknown) => {
      if (error instanceof BootlensError) throw error;
    });
    request.signal?.throwIfAborted();
    if (!opened) throw new TargetError(`The browser crashed or froze before the ${request.kind} visit.`);
    this.tabs.push(opened);
    return opened.tab;
  }

  async identity(): Promise<Identity> {
    return {
      userAgent: this.browser.userAgent,
      cookies: await attempt(5000, this.browser.context.cookies()),
      certificates: Object.fromEntries(this.tabs.flatMap(({ tab }) => Object.entries(tab.certificates))),
    };
  }

  async close(): Promise<void> {
    await this.browser.close();
    await removeTemporaryFolder(this.profile, this.listeners.onNote);
  }
}
