import type { Browser, Page } from '@playwright/test';
import { DEFAULT_TIMEOUT_MS } from '../../../model/options.js';
import type { Visit } from '../../../model/visit.js';
import { messageOf, TargetError } from '../../../util/errors.js';
import { attempt } from '../../../util/wait.js';
import { PROBE_BINDING } from '../../probe/report.js';
import { probeScript } from '../../probe/script.js';
import type { PageFetch, VisitRequest, VisitResult, WebViewSession, WebViewSetup } from '../../session.js';
import { planOf } from '../../visit-plan.js';
import { AttachedTargets, type CdpTarget } from '../attached-targets.js';
import { Cdp } from '../cdp.js';
import { MessageLog } from '../message-log.js';
import { Recording } from '../recording.js';
import { ChromiumTab } from '../tab.js';
import { connectTo, findPage, type ListedPage } from './find-page.js';
import { lookAtPage } from './late-look.js';
import { fetchThroughPage, loadedDocument } from './page-fetch.js';

/** The .NET code runs outside the page, so its requests never pass the web view. */
const LACKS: Visit['lacks'] = ['initiators'];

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

/** The page of a WebView2 or an Android WebView, over the DevTools protocol. */
export class ChromiumWebView implements WebViewSession {
  /** Set while the probe is in the page. */
  private probeId: string | undefined;
  private playwright: Browser | undefined;

  private constructor(
    private readonly setup: WebViewSetup,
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

  get url(): string {
    return this.target.url;
  }

  look(request: VisitRequest): Promise<VisitResult> {
    return lookAtPage(this.cdp, this.target, this.sinceAttach, planOf(request, this.setup));
  }

  async reload(request: VisitRequest): Promise<VisitResult> {
    const { cdp, target } = this;
    const plan = planOf(request, this.setup);
    const page = plan.journey && (await this.playwrightsPage());
    if (this.probeId === undefined) {
      await cdp.send('Runtime.addBinding', { name: PROBE_BINDING });
      const source = probeScript(plan.ready, true);
      this.probeId = (await cdp.send('Page.addScriptToEvaluateOnNewDocument', { source })).identifier;
    }
    // The old document may hold a probe from the sample before, so its reports are not heard.
    const recording = new Recording(cdp, this.targets, target, { ...plan, notBefore: await this.timeOrigin() });
    const navigate = () => cdp.send('Page.reload', {}).then(() => ({}));
    const tab = new ChromiumTab({ cdp, target, page, navigate, close: () => Promise.resolve() }, recording, plan);
    const result = await tab.collect(await tab.load(), true);
    return { ...result, visit: { ...result.visit, lacks: LACKS } };
  }

  private async timeOrigin(): Promise<number> {
    const answer = await attempt(5000, this.cdp.send('Runtime.evaluate', { expression: 'performance.timeOrigin' }));
    return Number(answer?.result.value ?? 0);
  }

  private async playwrightsPage(): Promise<Page> {
    const { chromium } = await import('@playwright/test');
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

  fetch(url: string, isPage = false): Promise<PageFetch> {
    if (isPage) return loadedDocument(this.cdp, this.target.targetId, url);
    return fetchThroughPage(this.cdp, url, this.setup.settings.timeout ?? DEFAULT_TIMEOUT_MS);
  }

  /** The probe has wrapped functions that the app may hold on to, so only a new document is rid of it. */
  private async removeProbe(identifier: string): Promise<void> {
    const { cdp, url } = this;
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
