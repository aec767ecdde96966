import type { Page } from '@playwright/test';
import type { Access, Cookie, Identity, StandIn, StorageState } from '../model/access.js';
import type { Change, StoredEntry } from '../model/experiment.js';
import type { Journey, Settings } from '../model/options.js';
import type { Profile } from '../model/throttling.js';
import type { Boot, BrowserEvidence, CacheSnapshot, HttpHeaders, LoadedText, Visit } from '../model/visit.js';
import type { Metering } from './meter/script.js';
import type { RawTrace } from './meter/raw-trace.js';
import type { MeterReading } from './probe/report.js';
import type { Evaluate } from './recording/evaluate.js';
import type { PageEnd, PageFacts } from './recording/page-end.js';
import type { VisitLog } from './recording/visit-log.js';
import type { Waiter, WaitLimits } from './recording/waiter.js';

// What a browser engine offers to bootlens. Commands know a browser only through these types.

/** The ways in which a visit can differ from that of an ordinary visitor. */
export interface VisitConditions {
  /** Ask the server even where a service worker would answer, as the browser of a first-time visitor does. */
  bypassWorker?: boolean;
  offline?: boolean;
  /** Empty the HTTP cache first, as a browser does when it needs room. The site's storage stays. */
  evictHttpCache?: boolean;
  profile?: Profile;
  /** Block third-party cookies, as Safari does. */
  withoutThirdPartyCookies?: boolean;
}

/** One visit, as a command asks for it. */
export interface VisitRequest extends VisitConditions {
  url: string;
  /** What the visit is called in the run: "cold", "warm", "route"… */
  kind: string;
  /** Also hash what the loader keeps in Cache Storage. After a failed boot that is always done. */
  hashCache?: boolean;
  /** The visit is a timing sample: nothing that could slow it runs beside it, and little is kept of it. */
  timed?: boolean;
  /** The page gets a copy of the runtime that counts its work. The visit's times then mean nothing. */
  metering?: Metering;
  journey?: Journey;
  /** The caller goes on to drive the page with Playwright. */
  handedOut?: boolean;
  /** Runs in the new tab, before that navigates. */
  prepare?: (visit: VisitContext) => Promise<unknown>;
  /** Judge the page that is open already, and do not navigate. */
  asFound?: boolean;
  signal?: AbortSignal;
}

/** A visit, with the limits that the settings give it. */
export interface VisitPlan extends VisitRequest, WaitLimits {
  /** The page to open, which shows `url` in a frame. The visit is about that frame. */
  portal?: string;
  /** Set on an experiment. */
  change?: Change;
  /** The session whose sessionStorage the tab starts with. */
  storageState?: StorageState;
  /** Set on a visit that is signed in: the texts that no picture may show. */
  secrets?: string[];
}

/** What instruments learn of the work that a visit costs. It is no part of the stored visit. */
export interface Effort {
  /** The processor time of the page's main thread. Unlike a time on the clock, it hardly grows on a busy machine. */
  cpuMs?: number;
  /** For how long the runtime ran, on a visit that is metered by the clock. */
  runtimeMs?: number;
  meter?: MeterReading;
  trace?: RawTrace;
}

export interface VisitResult extends Effort {
  visit: Visit;
  /** The pages, scripts, styles and JSON files that it loaded. */
  texts: LoadedText[];
  /** The addresses whose bodies the browser has accepted under an integrity value. */
  integrityHeld?: string[];
  /** Where the links of the rendered page lead, without those that download or sign out. */
  links?: string[];
  /** The addresses of its frames. */
  frames?: string[];
}

/** What an engine may be able to do, beside visiting a site. */
export type Ability =
  | 'timing'
  | 'counting'
  | 'worker-events'
  | 'playwright-page'
  | 'restart'
  | 'empty-http-cache'
  | 'extensions'
  | 'web-views'
  | 'lighthouse'
  | 'host-mapping'
  | 'proxy-login'
  | 'frames'
  | 'cookie-controls'
  | 'experiments';

/** One tab of an engine. It moves the tab and reads from it, and the visit runner decides when. */
export interface Driver {
  readonly recording: VisitLog;
  readonly connection: { readonly connected: boolean };
  /** Set where Playwright is connected to the tab. */
  readonly page?: Page;
  /** The instruments that only this engine has. They run after the shared ones. */
  readonly instruments: Instrument[];
  /** A new document is watched by the probe. A page that is open already has no probe, so the driver reads its state. */
  readonly arrival:
    { navigate(): Promise<{ errorText?: string }> } | { readAsFound(): Promise<{ boot: Boot; page: PageFacts }> };
  readonly evaluate: Evaluate;
  /** Types into the field that has the focus. Playwright would copy the text into a test's report. */
  type?(text: string): Promise<unknown>;
  /** The evidence that could not be recorded on this visit. A rule that needs it is marked as not checked. */
  lacks(): BrowserEvidence[];
  /** A JPEG, in base64. */
  screenshot(): Promise<string | undefined>;
  readCaches(origin: string, hash: boolean): Promise<CacheSnapshot[]>;
  /** Waits for the events that the browser still owes. */
  flush?(visit: VisitContext): Promise<void>;
  close(): Promise<unknown>;
}

/** What an instrument knows of the visit that it runs in. */
export interface VisitContext {
  readonly driver: Driver;
  readonly plan: VisitPlan;
  readonly waiter: Waiter;
  readonly end: PageEnd;
  /** The page has crashed or frozen, and would answer no question. */
  readonly isDead: boolean;
  /** Waits for the end of what the page has been made to do since it booted. */
  settle(): Promise<void>;
}

/** Gathers one part of a visit. It is called before the navigation, and gives its hooks, or nothing if this visit has no use for it. */
export type Instrument = (visit: VisitContext) => InstrumentHooks | undefined;

/** The hooks of an instrument, in the order in which they are called. */
export interface InstrumentHooks {
  /** The moment at which the boot has ended, or has been given up. */
  bootEnded?(): void;
  /** Further work in the page. One instrument ends before the next begins. */
  afterBoot?(boot: Boot): Promise<void>;
  /** Reads from the open page, at the same time as the other instruments. */
  read?(boot: Boot): Promise<Partial<Visit>>;
  /** The same, for the visit's effort. */
  readEffort?(): Promise<Effort>;
  /** Gives what the events add up to. The tab may be closed by now. */
  stop?(): Partial<Visit>;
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

/** One visitor's browser: a fresh profile that is gone after close(), or a web view that goes on running. */
export interface Session {
  readonly setup: SessionSetup;
  readonly version: string;
  readonly can: readonly Ability[];
  /** What the reader of the run should know about this browser. */
  readonly notes: readonly string[];
  /** Where Lighthouse can attach. */
  readonly debuggingPort?: number;
  /** Set if the session was opened with an extension. */
  readonly extension?: LoadedExtension;
  /** Set for a web view, whose page is open already. The app gives its host page only to a navigation, so `isPage` reads the loaded one. */
  readonly openPage?: { url: string; fetch(url: string, isPage?: boolean): Promise<PageFetch> };
  openDriver(plan: VisitPlan): Promise<Driver>;
  /** What the sweep needs in order to be taken for the same visitor. */
  identity(): Promise<Identity>;
  /** Quits the browser and starts it again on the same profile, if need be with another stand-in. */
  restart?(standIn?: StandIn): Promise<void>;
  /** Quits the browser, and keeps its profile for experiments. `origin` is the app's. */
  keepProfile?(origin: string): Promise<KeptProfile>;
  close(): Promise<void>;
}

/** A command, and what it needs of an engine. */
export interface Purpose {
  command: string;
  needs: Ability[];
}

/** A page that shows the app in a frame. */
export interface Portal {
  url: string;
  frameUrl: string;
}

/** A returning visitor's browser profile. Each experiment runs on a copy. The caller removes the folder. */
export interface KeptProfile {
  folder: string;
  /** A browser forgets the cookies without an expiry as it quits. */
  cookies: Cookie[];
  entries: StoredEntry[];
}

/** What makes a session an experiment. */
export interface Experiment {
  change: Change;
  /** The origin whose stored entries the change may remove. */
  origin: string;
  profile?: KeptProfile;
}

export interface SessionSetup {
  purpose: Purpose;
  settings: Settings;
  access: Access;
  portal?: Portal;
  experiment?: Experiment;
  /** Hears what a visit of this kind is waiting for, whenever that changes. */
  onWaiting?: (kind: string, waitingFor: string[]) => void;
  /** Hears of slow work before the browser starts, such as its download. */
  onStep?: (text: string) => void;
  signal?: AbortSignal;
  /** Hears that the profile could not be removed. */
  onNote?: (text: string) => void;
}
