import { delayOf } from '../../evidence/throttling-delay.js';
import type { Access, Identity } from '../../model/access.js';
import { DEFAULT_SETTLE_MS, DEFAULT_TIMEOUT_MS, type Settings } from '../../model/options.js';
import { profiles, type Throttling } from '../../model/throttling.js';
import { browserEvidenceSchema } from '../../model/visit.js';
import { BootlensError, TargetError } from '../../util/errors.js';
import { attempt, unlessAborted, within } from '../../util/wait.js';
import { createProfile, removeProfile } from '../profile-folder.js';
import type { BrowserSession, SessionSetup, Tab, VisitRequest } from '../session.js';
import { AttachedTargets } from './attached-targets.js';
import { accessArguments, grantAccess } from './credentials.js';
import { argumentsFor, extraArguments, launchBrowser, type RunningBrowser } from './launch.js';
import { RECORDED_TWICE } from './playwright-internals.js';
import { ChromiumTab } from './tab.js';

/** The time-out under a throttling profile, with enough added for a very large app to download. */
const timeoutUnder = (profile: Throttling, timeout: number): number =>
  timeout * profile.cpu + delayOf(profile, { bytes: 60e6, requests: 600 });

interface Running {
  browser: RunningBrowser;
  targets: AttachedTargets;
}

async function start(profile: string, settings: Settings, access: Access): Promise<Running> {
  const switches = [...argumentsFor(settings, access.standIn), ...(await accessArguments(access, settings))];
  const browser = await launchBrowser(profile, settings, switches);
  try {
    await grantAccess(browser, access);
    return { browser, targets: await AttachedTargets.watch(browser.cdp) };
  } catch (error) {
    await browser.close();
    throw error;
  }
}

/** A session in Chrome, Edge or Chromium, recorded over the DevTools protocol. */
export class ChromiumSession implements BrowserSession {
  readonly records = browserEvidenceSchema.options;
  private readonly tabs: ChromiumTab[] = [];

  private constructor(
    private readonly profile: string,
    private readonly settings: Settings,
    private access: Access,
    private readonly onWaiting: SessionSetup['onWaiting'],
    private running: Running,
  ) {}

  static async open({ settings, access, onWaiting }: SessionSetup): Promise<ChromiumSession> {
    const profile = await createProfile();
    try {
      return new ChromiumSession(profile, settings, access, onWaiting, await start(profile, settings, access));
    } catch (error) {
      await removeProfile(profile);
      throw error;
    }
  }

  private get browser(): RunningBrowser {
    return this.running.browser;
  }

  get version(): string {
    return this.browser.version;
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
    const { ready, timeout = DEFAULT_TIMEOUT_MS, settle = DEFAULT_SETTLE_MS } = this.settings;
    const onWaiting = this.onWaiting?.bind(undefined, request.kind);
    const plan = {
      ...request,
      ready,
      onWaiting,
      settleMs: settle,
      timeoutMs: timeoutUnder(request.profile ?? profiles.none, timeout),
    };
    const opening = ChromiumTab.open(this.browser, this.running.targets, plan);
    // A BootlensError has a message for the user. Any other failure means that the browser has gone.
    const tab = await within(DEFAULT_TIMEOUT_MS, unlessAborted(request.signal, opening)).catch((error: unknown) => {
      if (error instanceof BootlensError) throw error;
    });
    request.signal?.throwIfAborted();
    if (!tab) throw new TargetError(`The browser crashed or froze before the ${request.kind} visit.`);
    this.tabs.push(tab);
    return tab;
  }

  async identity(): Promise<Identity> {
    return {
      userAgent: this.browser.userAgent,
      cookies: await attempt(5000, this.browser.context.cookies()),
      certificates: Object.fromEntries(this.tabs.flatMap(({ certificates }) => Object.entries(certificates))),
    };
  }

  async close(): Promise<void> {
    await this.browser.close();
    await removeProfile(this.profile);
  }
}
