import type { Browser, Page } from '@playwright/test';
import { PROBE_BINDING } from '../../gather/probe/report.js';
import { probeScript } from '../../gather/probe/script.js';
import type { Driver, Session, SessionSetup, VisitPlan } from '../../gather/session.js';
import type { Identity } from '../../model/access.js';
import { DEFAULT_TIMEOUT_MS } from '../../model/options.js';
import { browserEvidenceSchema } from '../../model/visit.js';
import { messageOf, TargetError } from '../../util/errors.js';
import { attempt } from '../../util/wait.js';
import { AttachedTargets, type CdpTarget } from '../chromium/attached-targets.js';
import type { Cdp } from '../chromium/cdp.js';
import { chromiumDriver } from '../chromium/driver.js';
import { MessageLog } from '../chromium/message-log.js';
import { playwrightChromium } from '../chromium/playwright.js';
import { Recording } from '../chromium/recording.js';
import { connectTo, findPage, type ListedPage } from './find-page.js';
import { LateLook } from './late-look.js';
import { fetchThroughPage, loadedDocument } from './page-fetch.js';

export interface WebViewAddress {
  /** The debugging address, as an http URL. */
  address: string;
  /** For an app that is just starting: waits a moment before another try, or throws if there is no point in one. */
  beforeRetry?: (lastFailure: string) => Promise<void>;
}

type WebViewSetup = SessionSetup & WebViewAddress;

async function pageOf(setup: WebViewSetup): Promise<ListedPage> {
  for (;;) {
    try {
      return await findPage(setup.address, setup.settings.page);
    } catch (error) {
      if (!setup.beforeRetry) throw error;
      await setup.beforeRetry(messageOf(error));
    }
  }
}

/** The page of a WebView2 or an Android WebView, over the DevTools protocol. close() leaves the app running, with nothing of bootlens in it. */
export class ChromiumWebView implements Session {
  readonly can = ['timing', 'playwright-page'] as const;
  readonly notes = [];
  /** Set while the probe is in the page. */
  private probeId: string | undefined;
  private playwright: Browser | undefined;

  private constructor(
    readonly setup: WebViewSetup,
    private readonly cdp: Cdp,
    private readonly target: CdpTarget,
    private readonly targets: AttachedTargets,
    private readonly sinceAttach: MessageLog,
    readonly version: string,
  ) {}

  static async attach(setup: WebViewSetup): Promise<ChromiumWebView> {
    const page = await pageOf(setup);
    const cdp = await connectTo(setup.address, page);
    const target: CdpTarget = { sessionId: '', targetId: page.id, url: page.url, role: 'page' };
    const log = new MessageLog();
    cdp.listen((event) => void (event.sessionId ?? log.add(event, 'page')));
    const attaching = Promise.all([
      AttachedTargets.watchPage(cdp, target),
      cdp.send('Browser.getVersion'),
      cdp.send('Page.enable', {}),
      // A window in the background has its timers slowed to one a second. This lasts only as long as the connection.
      cdp.send('Emulation.setFocusEmulationEnabled', { enabled: true }),
    ]);
    const [targets, about] = (await attempt(setup.settings.timeout ?? DEFAULT_TIMEOUT_MS, attaching)) ?? [];
    if (targets && about)
      return new ChromiumWebView(setup, cdp, target, targets, log, about.product.replace('Headless', ''));
    await cdp.close();
    throw new TargetError(
      "The web view's page does not answer. Bring the app to the front, and resume it if a debugger has paused it.",
    );
  }

  get openPage(): Session['openPage'] {
    const { cdp, target, setup } = this;
    const timeoutMs = setup.settings.timeout ?? DEFAULT_TIMEOUT_MS;
    return {
      url: target.url,
      fetch: (url, isPage) =>
        isPage ? loadedDocument(cdp, target.targetId, url) : fetchThroughPage(cdp, url, timeoutMs),
    };
  }

  identity(): Promise<Identity> {
    return Promise.resolve({});
  }

  /** A visit is a reload of the page, unless it only looks at the page as it is. */
  async openDriver(plan: VisitPlan): Promise<Driver> {
    const { cdp, target } = this;
    const tab = { cdp, target, close: () => Promise.resolve() };
    if (plan.asFound) {
      const look = new LateLook(cdp, target, this.sinceAttach, plan);
      const lacks = () => browserEvidenceSchema.options.filter((kind) => kind !== 'issues');
      return chromiumDriver({ ...tab, recording: look, arrival: look, lacks });
    }
    const page = plan.journey && (await this.playwrightsPage());
    if (this.probeId === undefined) {
      await cdp.send('Runtime.addBinding', { name: PROBE_BINDING });
      const source = probeScript(plan.ready, { inWebView: true });
      this.probeId = (await cdp.send('Page.addScriptToEvaluateOnNewDocument', { source })).identifier;
    }
    // The old document may hold a probe from the sample before, so its reports are not heard.
    const recording = new Recording(cdp, this.targets, target, { ...plan, notBefore: await this.timeOrigin() });
    return chromiumDriver({
      ...tab,
      page,
      recording,
      arrival: { navigate: () => cdp.send('Page.reload', {}).then(() => ({})) },
      // The .NET code runs outside the page, so its requests never pass the web view.
      lacks: () => ['initiators'],
      flush: (visit) => recording.flush(visit),
    });
  }

  private async timeOrigin(): Promise<number> {
    const answer = await attempt(5000, this.cdp.send('Runtime.evaluate', { expression: 'performance.timeOrigin' }));
    return Number(answer?.result.value ?? 0);
  }

  private async playwrightsPage(): Promise<Page> {
    const chromium = playwrightChromium();
    // With its defaults, Playwright would change the app's colour scheme and downloads.
    this.playwright ??= await chromium.connectOverCDP(this.setup.address, { noDefaults: true });
    for (const page of this.playwright.contexts().flatMap((context) => context.pages())) {
      const session = await page.context().newCDPSession(page);
      const { targetInfo } = await session.send('Target.getTargetInfo');
      await session.detach();
      if (targetInfo.targetId === this.target.targetId) return page;
    }
    throw new TargetError("Playwright can't reach the web view's page, so the journey can't run.");
  }

  /** The probe has wrapped functions that the app may hold on to, so only a new document is rid of it. */
  private async removeProbe(identifier: string): Promise<void> {
    const [{ cdp }, { url }] = [this, this.target];
    await cdp.send('Page.removeScriptToEvaluateOnNewDocument', { identifier });
    await cdp.send('Runtime.removeBinding', { name: PROBE_BINDING });
    const { result } = await cdp.send('Runtime.evaluate', { expression: 'location.href' });
    const loaded = new Promise<void>((done) => cdp.listen(({ method }) => method === 'Page.loadEventFired' && done()));
    // A journey may have left the route that the app was on. A navigation to a fragment alone would keep the document.
    const isAway = String(result.value).split('#')[0] !== url.split('#')[0];
    await (isAway ? cdp.send('Page.navigate', { url }) : cdp.send('Page.reload', {}));
    await loaded;
  }

  async close(): Promise<void> {
    if (this.playwright) await attempt(5000, this.playwright.close());
    if (this.probeId !== undefined && this.cdp.connected) await attempt(10_000, this.removeProbe(this.probeId));
    await attempt(1000, this.cdp.close());
  }
}
