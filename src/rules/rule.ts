import type { Comparison } from '../model/comparison.js';
import type { Evidence, Severity } from '../model/finding.js';
import type { Site } from '../model/run.js';
import type { Budget, Timing } from '../model/timing.js';
import type { Topic } from './hosts/remedy.js';

/** One observation. Those of one rule and cause become one finding. */
export interface Hit<Cause extends string = string> extends Evidence {
  cause: Cause;
  /** Where it differs from the rule's. */
  severity?: Severity;
  /** It is why a visit did not boot. */
  stopsBoot?: boolean;
  /** What follows from it: a later hit that has seen one of these texts is its consequence. */
  explains?: string[];
  /** The way in which bootlens serves the site caused it, so it is a note whatever the config says. */
  excused?: boolean;
  /** It is listed after the other hits of its finding. */
  minor?: boolean;
  /** To copy, in place of its cause's. */
  snippet?: string;
}

export interface Skip {
  status: 'not-applicable' | 'not-checked';
  reason: string;
}

/** What is known beside the site's own evidence. */
export interface Context {
  timings: Timing[];
  /** Against the baseline, for a candidate. */
  comparisons?: Comparison[];
  budgets?: Budget[];
}

export interface CauseText {
  /** What happened, with no full stop: the finding adds the files, or what was seen. */
  says: string;
  fix: string;
  /** To copy, on any host. */
  snippet?: string;
  /** Adds the setting that does it, on a host that is recognised. */
  remedy?: Topic;
}

export interface Rule<Cause extends string = string> {
  id: string;
  severity: Severity;
  /** What it looks for, and why that matters. */
  about: string;
  causes: Record<Cause, CauseText>;
  /** The message quotes what was seen, in place of file names. */
  quotes?: boolean;
  /** What makes a hit a mere consequence: an earlier error about its URL, or one that stopped the boot. */
  follows?: 'url' | 'boot';
  /** No `ignore` pattern hides its hits. */
  unignorable?: boolean;
  /** It does not apply to a page that runs on a server alone. */
  wasmOnly?: boolean;
  /** It has nothing to go on unless the sweep has run. */
  swept?: boolean;
  /** It also gets the timed samples, and applies to a site that was only measured. */
  timed?: boolean;
  judge(site: Site, context: Context): Hit<NoInfer<Cause>>[] | Skip;
}

export const defineRule = <Cause extends string>(rule: Rule<Cause>): Rule => rule;

/** The site has nothing for this rule to look at. */
export const notApplicable = (reason: string): Skip => ({ status: 'not-applicable', reason });

/** The rule applies, but its evidence is missing. */
export const notChecked = (reason: string): Skip => ({ status: 'not-checked', reason });

export const isSkip = (value: object): value is Skip => 'status' in value && 'reason' in value;

export const NO_BROWSER = notChecked('no browser visit was made');
