import type { Access, Cookie } from '../model/access.js';
import { accessArguments, grantAccess } from './access.js';
import { DEFAULT_TIMEOUT_MS, type Settings } from '../model/options.js';
import { delayOf, profiles, type Throttling } from '../model/throttling.js';
import { createProfile, launchBrowser, removeProfile, type RunningBrowser } from './launch.js';
import { Tab, type VisitPlan, type VisitResult } from './tab.js';
import { Targets } from './targets.js';
import { attempt } from './wait.js';

export type VisitRequest = Omit<VisitPlan, 'ready' | 'timeoutMs'>;

/** Leaves time for a very large app to come through the throttle. */
const timeoutUnder = (profile: Throttling, timeout: number): number =>
  timeout * profile.cpu + delayOf(profile, { bytes: 60e6, requests: 600 });

/** One person's browser: a fresh profile that nothing else shares, and that is gone after close(). */
export class Visitor {
  private constructor(
    private readonly profile: string,
    private readonly settings: Settings,
    readonly browser: RunningBrowser,
    private readonly targets: Targets,
  ) {}

  static async open(settings: Settings, access: Access): Promise<Visitor> {
    const profile = await createProfile();
    let browser: RunningBrowser | undefined;
    try {
      browser = await launchBrowser(profile, settings, await accessArguments(access, settings));
      await grantAccess(browser, access);
      return new Visitor(profile, settings, browser, await Targets.watch(browser.cdp));
    } catch (error) {
      await browser?.close();
      await removeProfile(profile);
      throw error;
    }
  }

  /** A new tab, ready to load the request. */
  openTab(request: VisitRequest): Promise<Tab> {
    request.signal?.throwIfAborted();
    const { ready, timeout = DEFAULT_TIMEOUT_MS } = this.settings;
    return Tab.open(this.browser, this.targets, {
      ...request,
      ready,
      timeoutMs: timeoutUnder(request.profile ?? profiles.none, timeout),
    });
  }

  /** Visits in a new tab, and closes it again. */
  async visit(request: VisitRequest): Promise<VisitResult> {
    const tab = await this.openTab(request);
    return tab.collect(await tab.load(), true);
  }

  /** What the sweep needs in order to be taken for the same visitor. */
  async identity(): Promise<{ userAgent: string; cookies: Cookie[] | undefined }> {
    return { userAgent: this.browser.userAgent, cookies: await attempt(5000, this.browser.context.cookies()) };
  }

  async close(): Promise<void> {
    await this.browser.close();
    await removeProfile(this.profile);
  }
}
