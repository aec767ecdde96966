import type { Journey } from '../model/options.js';
import type { Profile } from '../model/throttling.js';
import type { LoadedText, Visit } from '../model/visit.js';

export interface VisitPlan {
  url: string;
  kind: string;
  ready: string | undefined;
  timeoutMs: number;
  settleMs: number;
  /** Also hash what the loader keeps in Cache Storage. After a failed boot that is always done. */
  hashCache?: boolean;
  /** Ask the server even where a service worker would answer, as someone does who comes for the first time. */
  bypassWorker?: boolean;
  offline?: boolean;
  /** Empty the HTTP cache first, as a browser does when it needs room. The site's storage stays. */
  evictHttpCache?: boolean;
  profile?: Profile;
  /** Do nothing beside the visit that could slow it, and keep no more than its timing needs. */
  timed?: boolean;
  journey?: Journey;
  /** The caller goes on to drive the page with Playwright. */
  handedOut?: boolean;
  signal?: AbortSignal;
  /** Hears what the visit is waiting for, whenever that changes. */
  onWaiting?: (waitingFor: string[]) => void;
}

export interface VisitResult {
  visit: Visit;
  texts: LoadedText[];
  /** Where the links of the rendered page lead. */
  links?: string[];
}
