// What any browser engine offers to bootlens. Code outside src/browser knows a browser only through this file.
import type { Page } from '@playwright/test';
import type { Access, Identity, StandIn } from '../model/access.js';
import type { Journey, Settings } from '../model/options.js';
import type { Profile } from '../model/throttling.js';
import type { Boot, BrowserEvidence, HttpHeaders, LoadedText, Visit } from '../model/visit.js';

/** One visit, as a command asks for it. */
export interface VisitRequest {
  url: string;
  /** What the visit is called in the run: "cold", "warm", "route"… */
  kind: string;
  /** Also hash what the loader keeps in Cache Storage. After a failed boot that is always done. */
  hashCache?: boolean;
  /** Ask the server even where a service worker would answer, as the browser of a first-time visitor does. */
  bypassWorker?: boolean;
  offline?: boolean;
  /** Empty the HTTP cache first, as a browser does when it needs room. The site's storage stays. */
  evictHttpCache?: boolean;
  profile?: Profile;
  /** The visit is a timing sample: nothing that could slow it runs beside it, and little is kept of it. */
  timed?: boolean;
  journey?: Journey;
  /** The caller goes on to drive the page with Playwright. */
  handedOut?: boolean;
  signal?: AbortSignal;
}

/** A visit, with the limits that the settings give it. */
export interface VisitPlan extends VisitRequest {
  ready: string | undefined;
  timeoutMs: number;
  settleMs: number;
  /** Hears what the visit is waiting for, whenever that changes. */
  onWaiting?: (waitingFor: string[]) => void;
}

export interface VisitResult {
  visit: Visit;
  /** The pages, scripts, styles and JSON files that it loaded. */
  texts: LoadedText[];
  /** Where the links of the rendered page lead, without those that download or sign out. */
  links?: string[];
}

/** One visit while it lasts. */
export interface Tab {
  readonly page: Page;
  /** Navigates, and waits until the app has booted and settled, or has failed. */
  load(): Promise<Boot>;
  /** Waits for the end of what the page has been made to do since it booted. */
  settle(): Promise<void>;
  /** Waits until a new service worker has replaced the old one, which happens soon after the last old tab has closed. */
  awaitTakeover(): Promise<void>;
  /** Looks for a new service worker now. Tells whether the HTTP cache may answer for the worker's imports. */
  checkWorkerForUpdate(): Promise<boolean>;
  caches(): Promise<Visit['cacheStorage']>;
  /** The evidence so far. With `close`, the tab is closed first, so that the record misses no late request. */
  collect(boot: Boot, close: boolean): Promise<VisitResult>;
  close(): Promise<void>;
}

/** What became of an unpacked extension that a browser was given. */
export type LoadedExtension =
  | { refusal: string }
  | {
      /** The extension's root, with a slash at its end. */
      baseUrl: string;
      /** Waits until the background worker has nothing more to do, and gives its errors. */
      workerErrors(): Promise<string[]>;
    };

/** A file as a page has fetched it. */
export type PageFetch = { status: number; headers: HttpHeaders; body: Buffer } | { error: string };

/** The page of a running Hybrid app. close() leaves the app running, with nothing of bootlens in it. */
export interface WebViewSession {
  readonly version: string;
  readonly url: string;
  /** What the page shows and has logged so far. It changes nothing in the page. */
  look(request: VisitRequest): Promise<VisitResult>;
  reload(request: VisitRequest): Promise<VisitResult>;
  /** The app gives its host page only to a navigation, so with `isPage` the loaded document is returned. */
  fetch(url: string, isPage?: boolean): Promise<PageFetch>;
  close(): Promise<void>;
}

export interface WebViewSetup extends Pick<SessionSetup, 'settings' | 'onWaiting'> {
  /** The debugging address, as an http URL. */
  address: string;
  /** For an app that is just starting: waits a moment before another try, or throws if there is no point in one. */
  beforeRetry?: (lastFailure: string) => Promise<void>;
}

/** One visitor's browser: a fresh profile that nothing else shares, and that is gone after close(). */
export interface BrowserSession {
  readonly version: string;
  /** The evidence that this engine can record. A rule that needs any other is marked as not checked. */
  readonly records: readonly BrowserEvidence[];
  readonly canEmptyHttpCache: boolean;
  /** What the reader of the run should know about this browser. */
  readonly notes: readonly string[];
  /** Where Lighthouse can attach, on an engine that speaks the DevTools protocol. */
  readonly debuggingPort: number | undefined;
  /** Set if the session was opened with an extension. */
  readonly extension?: LoadedExtension;
  /** A new tab, ready to load the request. */
  openTab(request: VisitRequest): Promise<Tab>;
  /** What the sweep needs in order to be taken for the same visitor. */
  identity(): Promise<Identity>;
  /** Quits the browser and starts it again on the same profile, if need be with another stand-in. */
  restart(standIn?: StandIn): Promise<void>;
  close(): Promise<void>;
}

export interface SessionSetup {
  /** The command that the browser is for. */
  command: string;
  settings: Settings;
  access: Access;
  extensionFolder?: string;
  /** Hears what a visit of this kind is waiting for, whenever that changes. */
  onWaiting?: (kind: string, waitingFor: string[]) => void;
  /** Hears that the profile could not be removed. */
  onNote?: (text: string) => void;
}
