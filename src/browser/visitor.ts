import type { Access, Identity } from '../model/access.js';
import { TargetError } from '../model/errors.js';
import { DEFAULT_SETTLE_MS, DEFAULT_TIMEOUT_MS, type Settings } from '../model/options.js';
import { delayOf, profiles, type Throttling } from '../model/throttling.js';
import { accessArguments, grantAccess } from './access.js';
import { argumentsFor, launchBrowser, type RunningBrowser } from './launch.js';
import { createProfile, removeProfile } from './profile.js';
import { Tab } from './tab.js';
import { Targets } from './targets.js';
import type { VisitPlan, VisitResult } from './visit-plan.js';
import { attempt, unlessAborted } from './wait.js';

export type VisitRequest = Omit<VisitPlan, 'ready' | 'timeoutMs' | 'settleMs' | 'onWaiting'>;

/** Leaves time for a very large app to come through the throttle. */
const timeoutUnder = (profile: Throttling, timeout: number): number =>
  timeout * profile.cpu + delayOf(profile, { bytes: 60e6, requests: 600 });

interface Running {
  browser: RunningBrowser;
  targets: Targets;
}

async function start(profile: string, settings: Settings, access: Access): Promise<Running> {
  const switches = [...argumentsFor(settings, access.standIn), ...(await accessArguments(access, settings))];
  const browser = await launchBrowser(profile, settings, switches);
  try {
    await grantAccess(browser, access);
    return { browser, targets: await Targets.watch(browser.cdp) };
  } catch (error) {
    await browser.close();
    throw error;
  }
}

/** One person's browser: a fresh profile that nothing else shares, and that is gone after close(). */
export class Visitor {
  /** Hears what a visit is waiting for, whenever that changes. */
  onWaiting: ((visit: string, waitingFor: string[]) => void) | undefined;
  private readonly tabs: Tab[] = [];

  private constructor(
    private readonly profile: string,
    private readonly settings: Settings,
    private access: Access,
    private running: Running,
  ) {}

  get browser(): RunningBrowser {
    return this.running.browser;
  }

  static async open(settings: Settings, access: Access): Promise<Visitor> {
    const profile = await createProfile();
    try {
      return new Visitor(profile, settings, access, await start(profile, settings, access));
    } catch (error) {
      await removeProfile(profile);
      throw error;
    }
  }

  /** Quits and starts again on the same profile. A session that was given goes on, with the cookies as they are now. */
  async restart(standIn = this.access.standIn): Promise<void> {
    this.access = { ...this.access, standIn };
    const cookies = this.access.storageState && (await this.browser.context.cookies());
    await this.browser.close();
    this.running = await start(this.profile, this.settings, { ...this.access, storageState: undefined });
    if (cookies) await this.browser.context.addCookies(cookies);
  }

  /** A new tab, ready to load the request. */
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
    const opening = Tab.open(this.browser, this.running.targets, plan);
    const tab = await attempt(DEFAULT_TIMEOUT_MS, unlessAborted(request.signal, opening));
    request.signal?.throwIfAborted();
    if (!tab) throw new TargetError(`The browser crashed or froze before the ${request.kind} visit.`);
    this.tabs.push(tab);
    return tab;
  }

  /** Visits in a new tab, and closes it again. */
  async visit(request: VisitRequest): Promise<VisitResult> {
    const tab = await this.openTab(request);
    return tab.collect(await tab.load(), true);
  }

  /** What the sweep needs in order to be taken for the same visitor. */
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
