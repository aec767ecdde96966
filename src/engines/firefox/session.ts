import { z } from 'zod';
import type { Ability, Driver, Session, SessionSetup, VisitPlan } from '../../gather/session.js';
import type { Identity } from '../../model/access.js';
import { removeTemporaryFolder } from '../../system/processes/temporary-folder.js';
import { createProfile } from '../../system/profile-folder.js';
import { attempt } from '../../util/wait.js';
import { storageScript } from '../storage-script.js';
import { addCookies, addHeaders, cookiesOf } from './credentials.js';
import { FirefoxDriver } from './driver.js';
import { findFirefox } from './find-firefox.js';
import { launchFirefox, type RunningFirefox } from './launch.js';
import { preloadScript } from './recording.js';

/** Firefox visits sites, and has none of the further abilities. */
export const FIREFOX_CAN: Ability[] = [];

/** A session in Firefox, recorded over WebDriver BiDi. */
export class FirefoxSession implements Session {
  readonly can = FIREFOX_CAN;
  readonly notes = [];
  private readonly tabs: FirefoxDriver[] = [];

  private constructor(
    private readonly profile: string,
    readonly setup: SessionSetup,
    private readonly firefox: RunningFirefox,
  ) {}

  static async open(program: string, setup: SessionSetup): Promise<FirefoxSession> {
    const { settings, access } = setup;
    const path = findFirefox(program);
    const profile = await createProfile(path);
    let firefox: RunningFirefox | undefined;
    try {
      firefox = await launchFirefox(path, profile, settings, access);
      const restoring =
        storageScript(access.storageState, 'localStorage') + storageScript(access.storageState, 'sessionStorage');
      await firefox.bidi.send('script.addPreloadScript', preloadScript(settings.ready, restoring));
      await addHeaders(firefox.bidi, access);
      await addCookies(firefox.bidi, access, 'default');
      return new FirefoxSession(profile, setup, firefox);
    } catch (error) {
      await firefox?.close();
      await removeTemporaryFolder(profile);
      throw error;
    }
  }

  get version(): string {
    return this.firefox.version;
  }

  /** Firefox can't be told to pass a service worker by. A container has storage of its own, and so no worker. */
  private async newContainer(): Promise<string> {
    const { bidi } = this.firefox;
    const { userContext } = z.object({ userContext: z.string() }).parse(await bidi.send('browser.createUserContext'));
    await addCookies(bidi, this.setup.access, userContext);
    return userContext;
  }

  async openDriver(plan: VisitPlan): Promise<Driver> {
    const { bidi } = this.firefox;
    const hasWorker = this.tabs.some(({ workers }) => workers?.workers.length);
    const userContext = plan.bypassWorker && hasWorker ? await this.newContainer() : undefined;
    const { context } = z
      .object({ context: z.string() })
      .parse(await bidi.send('browsingContext.create', { type: 'tab', userContext }));
    const driver = new FirefoxDriver(bidi, context, plan, hasWorker && !userContext);
    this.tabs.push(driver);
    return driver;
  }

  async identity(): Promise<Identity> {
    return { userAgent: this.firefox.userAgent, cookies: await attempt(5000, cookiesOf(this.firefox.bidi)) };
  }

  async close(): Promise<void> {
    await this.firefox.close();
    await removeTemporaryFolder(this.profile, this.setup.onNote);
  }
}
