import type { Page } from '@playwright/test';
import type { Run } from '../model/run.js';
import type { Visit } from '../model/visit.js';

/** A visit's evidence as it was when the boot ended, and its tab, which stays open until the next visit. */
export interface PageVisit extends Visit {
  page: Page;
  /** Applies the rules to this visit, with what the page has done since. With `sweep`, every declared file is fetched first. */
  judge(options?: { sweep?: boolean }): Promise<Run>;
}

export interface VisitOptions {
  /** Is called with the new tab's page, before that navigates. */
  before?: (page: Page) => unknown;
}

/** One person with one browser profile, which lasts for one test. */
export interface TestVisitor {
  /** Opens a new tab and waits until the app has booted or failed. The first visit to an origin is cold, and later ones are warm. */
  visit(url?: string, options?: VisitOptions): Promise<PageVisit>;
  /** Quits the browser and starts it again on the same profile. */
  restart(): Promise<void>;
  /** Holds for the visits that follow. */
  setOffline(offline: boolean): Promise<void>;
}
