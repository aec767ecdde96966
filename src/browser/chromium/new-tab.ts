import { PROBE_BINDING } from '../probe/report.js';
import { probeScript } from '../probe/script.js';
import type { VisitPlan } from '../session.js';
import { AttachedTargets } from './attached-targets.js';
import type { RunningBrowser } from './launch.js';
import { conditionsFor } from './network-conditions.js';
import { keepPlaywrightOffServiceWorkers, stopPlaywrightsRecorder } from './playwright-internals.js';
import { Recording } from './recording.js';
import { ChromiumTab } from './tab.js';

export interface NewTab {
  tab: ChromiumTab;
  /** Playwright's own network recorder should have been switched off, and could not be. */
  isRecordedTwice: boolean;
}

/** Opens a tab with the probe, the recorder and the plan's conditions in place. */
export async function openNewTab(browser: RunningBrowser, targets: AttachedTargets, plan: VisitPlan): Promise<NewTab> {
  const { cdp, context } = browser;
  const conditions = conditionsFor(plan);
  await targets.emulate(conditions);
  const [target, page] = await Promise.all([targets.nextTab(), context.newPage()]);
  const recording = new Recording(cdp, targets, target, plan);
  const [isRecordedOnce] = await Promise.all([
    // A journey or a test may ask Playwright about the network.
    plan.journey || plan.handedOut ? true : stopPlaywrightsRecorder(page),
    cdp.send('ServiceWorker.enable', undefined, target.sessionId),
    conditions && keepPlaywrightOffServiceWorkers(page),
    cdp.send('Page.enable', {}, target.sessionId),
    plan.bypassWorker && cdp.send('Network.setBypassServiceWorker', { bypass: true }, target.sessionId),
    plan.evictHttpCache && cdp.send('Network.clearBrowserCache', undefined, target.sessionId),
    plan.profile &&
      plan.profile.cpu > 1 &&
      cdp.send('Emulation.setCPUThrottlingRate', { rate: plan.profile.cpu }, target.sessionId),
    cdp.send('Runtime.addBinding', { name: PROBE_BINDING }, target.sessionId),
    cdp.send('Page.addScriptToEvaluateOnNewDocument', { source: probeScript(plan.ready) }, target.sessionId),
  ]);
  // The conditions are set a second time, because Chromium 147 drops them when Playwright's recorder is switched off.
  await targets.emulate(conditions);
  const navigate = () => cdp.send('Page.navigate', { url: plan.url, transitionType: 'typed' }, target.sessionId);
  const tab = new ChromiumTab({ cdp, target, page, navigate, close: () => page.close() }, recording, plan);
  return { tab, isRecordedTwice: !isRecordedOnce };
}
