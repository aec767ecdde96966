import type { AppLayout, Glob, Place } from '../../model/hosting.js';

/** What a host's config lacks for an app. A writer adds these, and leaves all else as it is. */
export interface Changes {
  layout: AppLayout;
  /** Fingerprinted files that are not yet cached for good. */
  immutable?: Glob[];
  /** Files that keep their name, and are cached by one of the user's own rules. */
  stale?: string[];
  /** The host's default lets browsers reuse files without asking. */
  revalidate?: boolean;
  /** The right type, by extension, where the host has none or a wrong one. */
  types?: Record<string, string>;
  fallback?: boolean;
  /** The folders in which a missing file gets the page, and must get a 404. Each has a slash at each end. */
  unguarded?: string[];
  /** By path or starred pattern: the directives of the user's Cache-Control that are not about a lifetime, such as "private". */
  kept?: Record<string, string[]>;
  compression?: boolean;
  isolation?: boolean;
}

/** Adds changes to the text of a config file, which is empty for a new one. It may throw an `Untouchable`. */
export type Writer = (text: string, changes: Changes) => string;

/** A writer would have to change a part of the config that bootlens does not understand. */
export class Untouchable extends Error {
  constructor(
    readonly place: Place,
    reason: string,
  ) {
    super(reason);
  }
}

/** The Cache-Control for a path or pattern: the new lifetime, beside what the user has set there. */
export const cacheControlFor = ({ kept }: Changes, pattern: string, lifetime: string): string =>
  [...(kept?.[pattern] ?? []), lifetime].join(', ');
