import { z } from 'zod';
import type { Identity } from '../../model/access.js';
import { DEFAULT_TIMEOUT_MS } from '../../model/options.js';
import { removeTemporaryFolder } from '../../processes/temporary-folder.js';
import { TargetError } from '../../util/errors.js';
import { attempt, unlessAborted } from '../../util/wait.js';
import { createProfile } from '../profile-folder.js';
import type { BrowserSession, SessionSetup, Tab, VisitRequest } from '../session.js';
import { planOf } from '../visit-plan.js';
import { addCookies, addHeaders, cookiesOf, storageScript } from './credentials.js';
import { findFirefox } from './find-firefox.js';
import { launchFirefox, type RunningFirefox } from './launch.js';
import { preloadScript } from './recording.js';
import { assertFirefoxCan, notInFirefox } from './refusals.js';
import { FirefoxTab } from './tab.js';

/** A session in Firefox, recorded over WebDriver BiDi. */
export class FirefoxSession implements BrowserSession {
  readonly records = ['wire-status', 'initiators', 'cache-storage', 'issues', 'interop'] as const;
  readonly canEmptyHttpCache = false;
  readonly notes = [];
  readonly debuggingPort = undefined;
  private readonly tabs: FirefoxTab[] = [];

  private constructor(
    private readonly profile: string,
    private readonly setup: SessionSetup,
    private readonly firefox: RunningFirefox,
  ) {}

  static async open(program: string, setup: SessionSetup): Promise<FirefoxSession> {
    assertFirefoxCan(setup);
    const { settings, access } = setup;
    const path = findFirefox(program);
    const profile = await createProfile();
    let firefox: RunningFirefox | undefined;
    try {
      firefox = await launchFirefox(path, profile, settings, access);
      await firefox.bidi.send('script.addPreloadScript', preloadScript(settings.ready, storageScript(access)));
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

  private async newTab(request: VisitRequest): Promise<FirefoxTab> {
    const { bidi } = this.firefox;
    const hasWorker = this.tabs.some(({ workers }) => workers?.workers.length);
    const userContext = request.bypassWorker && hasWorker ? await this.newContainer() : undefined;
    const { context } = z
      .object({ context: z.string() })
      .parse(await bidi.send('browsingContext.create', { type: 'tab', userContext }));
    return new FirefoxTab(bidi, context, planOf(request, this.setup), hasWorker && !userContext);
  }

  async openTab(request: VisitRequest): Promise<Tab> {
    request.signal?.throwIfAborted();
    if (request.handedOut) throw notInFirefox('Playwright');
    const tab = await attempt(DEFAULT_TIMEOUT_MS, unlessAborted(request.signal, this.newTab(request)));
    request.signal?.throwIfAborted();
    if (!tab) throw new TargetError(`The browser crashed or froze before the ${request.kind} visit.`);
    this.tabs.push(tab);
    return tab;
  }

  async identity(): Promise<Identity> {
    return { userAgent: this.firefox.userAgent, cookies: await attempt(5000, cookiesOf(this.firefox.bidi)) };
  }

  restart(): never {
    throw notInFirefox('An upgrade');
  }

  async close(): Promise<void> {
    await this.firefox.close();
    await removeTemporaryFolder(this.profile, this.setup.onNote);
  }
}
