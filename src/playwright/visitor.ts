import type { Tab } from '../browser/tab.js';
import type { VisitResult } from '../browser/visit-plan.js';
import type { Visitor } from '../browser/visitor.js';
import type { ServedFolder } from '../host/serve.js';
import { BootlensError } from '../model/errors.js';
import { settingsOf, type Options, type Settings } from '../model/options.js';
import { redact } from '../model/redact.js';
import type { Run } from '../model/run.js';
import type { Profile } from '../model/throttling.js';
import { isHttp, originOf, resolveUrl, sameOrigin } from '../model/url.js';
import type { Visit } from '../model/visit.js';
import { hasWaitingWorker } from '../model/workers.js';
import { assertKnownRules } from '../rules/policy.js';
import { accessTo } from '../scenarios/access.js';
import { outline } from '../scenarios/outline.js';
import { RunBuilder } from '../scenarios/run-builder.js';
import { survey } from '../scenarios/survey.js';
import { visitedUrlOf, type OpenTarget } from '../scenarios/target.js';
import { loadJourney } from '../scenarios/user-modules.js';
import type { PageVisit, TestVisitor, VisitOptions } from './page-visit.js';

export interface VisitorSetup {
  name: string;
  options: Options;
  baseURL?: string;
  /** Those that the test has served so far. */
  folders: ServedFolder[];
  /** Where credentials go; by default to the origin of the first visit. */
  origin?: string;
  profile?: Profile;
}

interface Made {
  tab: Tab;
  result: VisitResult;
  open: boolean;
}

export class FixtureVisitor implements TestVisitor {
  /** The most telling judgement so far, for the test's attachments. */
  latest: Run | undefined;
  private swept = false;
  private readonly settings: Settings;
  private readonly made: Made[] = [];
  private readonly stop = new AbortController();
  private readonly launcher = new RunBuilder('test', {});
  private launching: Promise<{ visitor: Visitor; target: OpenTarget }> | undefined;
  private offline = false;

  constructor(private readonly setup: VisitorSetup) {
    this.settings = settingsOf(setup.options);
    assertKnownRules(this.settings);
  }

  private async launch(
    url: string,
    standIn: ServedFolder['standIn'],
  ): Promise<{ visitor: Visitor; target: OpenTarget }> {
    const { settings, setup } = this;
    const target = {
      name: setup.name,
      url,
      settings,
      access: { ...accessTo(setup.origin ?? originOf(url), settings), standIn },
    };
    return { visitor: await this.launcher.openVisitor(target), target };
  }

  async visit(address = '', { before }: VisitOptions = {}): Promise<PageVisit> {
    const { baseURL, profile } = this.setup;
    const asked = URL.canParse(address, baseURL) ? new URL(address, baseURL).href : '';
    if (!isHttp(asked))
      throw new BootlensError(`visitor.visit("${address}") needs a full URL, or a baseURL in Playwright's config.`);
    const served = this.setup.folders.find((folder) => sameOrigin(folder.url, asked));
    const url = served ? visitedUrlOf(served, asked) : asked;
    const launched = await (this.launching ??= this.launch(url, served?.standIn));
    const { visitor } = launched;
    await this.closeTab();
    // The browser learns of a stand-in only as it starts.
    if (served?.standIn && served.standIn !== launched.target.access.standIn) {
      await visitor.restart(served.standIn);
      launched.target = { ...launched.target, access: { ...launched.target.access, standIn: served.standIn } };
    }
    const target = { ...launched.target, folder: served?.root, proxyPaths: served?.proxyPaths };
    const cold = this.made.find(({ result }) => result.visit.kind === 'cold' && sameOrigin(result.visit.url, url));
    const kind = this.offline ? 'offline' : cold ? 'warm' : 'cold';
    const journey = await loadJourney(this.settings.journey);
    const tab = await visitor.openTab({
      url,
      kind,
      profile,
      journey,
      handedOut: true,
      offline: this.offline,
      hashCache: kind === 'warm',
      signal: this.stop.signal,
    });
    if (hasWaitingWorker(this.made.at(-1)?.result.visit)) await tab.awaitTakeover();
    await before?.(tab.page);
    const made: Made = { tab, result: await tab.collect(await tab.load(), false), open: true };
    this.made.push(made);

    const judge = ({ sweep = false } = {}) =>
      this.judge({ ...target, url: resolveUrl(url) ?? url }, visitor, made, cold, sweep);
    // Not enumerable, so that comparing or printing a visit does not wander into the browser.
    return Object.defineProperties(redact(made.result.visit, [target.access]), {
      page: { value: tab.page },
      judge: { value: judge },
    }) as PageVisit;
  }

  private async judge(
    target: OpenTarget,
    visitor: Visitor,
    made: Made,
    cold: Made | undefined,
    sweep: boolean,
  ): Promise<Run> {
    if (made.open && !made.tab.page.isClosed()) {
      await made.tab.settle();
      made.result = await made.tab.collect(made.result.visit.boot, false);
    }
    const { visit, texts } = made.result;
    const visits = cold ? [cold.result.visit, visit] : [visit];
    const run = new RunBuilder('test', { signal: this.stop.signal });
    // The latest visit's page says what is deployed now.
    const results = visits.map((each) => ({ visit: each, texts }));
    run.keep(
      sweep
        ? await survey(run, target, { results, identity: await visitor.identity() })
        : outline(target, visits, made.result),
      // No sweep was asked for, so its absence is no gap.
      { ...this.settings, rules: { ...this.settings.rules, ...(!sweep && { 'check/incomplete': 'off' }) } },
    );
    const finished = run.finish();
    finished.environment.browser = visitor.browser.version;
    if (sweep || !this.swept) this.latest = finished;
    this.swept ||= sweep;
    return finished;
  }

  private async closeTab(): Promise<void> {
    const last = this.made.at(-1);
    if (!last?.open) return;
    last.open = false;
    if (last.tab.page.isClosed()) return last.tab.close();
    await last.tab.settle();
    last.result = await last.tab.collect(last.result.visit.boot, true);
  }

  async restart(): Promise<void> {
    await this.closeTab();
    await (await this.launching)?.visitor.restart();
  }

  setOffline(offline: boolean): Promise<void> {
    this.offline = offline;
    return Promise.resolve();
  }

  /** Ends the browser, and gives the evidence of all visits. */
  async close(): Promise<Visit[]> {
    this.stop.abort();
    const launched = await this.launching?.catch(() => undefined);
    await launched?.visitor.close();
    return redact(
      this.made.map(({ result }) => result.visit),
      launched ? [launched.target.access] : [],
    );
  }
}
