import type { Changes } from './changes.js';
import type { Site } from '../../model/run.js';

export type Topic =
  'caching' | 'types' | 'fallback' | 'missing-files' | 'compression' | 'isolation' | 'no-transform' | 'anonymous';

/** How one host is told to do something. */
export interface Remedy {
  how: string;
  snippet?: string;
  /** Writes the snippet for one app, with the code that `bootlens fix` uses. */
  write?: (changes: Changes) => string;
  /** The host can't follow the general fix, so this stands in its place. */
  alone?: boolean;
  /** Every site on this host has it, and no setting changes it. So it is not worth a warning. */
  hasNoSetting?: boolean;
  /** Where it is set, the other fields serve only the docs. */
  choose?: RemedyChooser;
}

/** Picks the remedy for one site, on a host where that depends on the app. `urls` are those of the finding. */
export type RemedyChooser = (found: { site: Site; urls: string[] }) => Remedy;

export interface KnownHost {
  label: string;
  /** Whether the response headers or the address give this host away. */
  recognise(headers: Record<string, string>, hostname: string): boolean;
  /** With no config, browsers may reuse its files without asking. */
  cachesByDefault?: boolean;
  /** A rule's headers also go on the page that the host sends for a missing file. */
  setsHeadersByPath?: boolean;
  remedies: Partial<Record<Topic, Remedy>>;
}

export const UNPACK_IN_PAGE = 'Let loadBootResource fetch the .br files, and decode them in the page.';

/** For a web server on which one block of config covers all of these. */
export const onEveryTopic = (remedy: Remedy): KnownHost['remedies'] => ({
  caching: remedy,
  types: remedy,
  fallback: remedy,
  'missing-files': remedy,
  compression: remedy,
  isolation: remedy,
});
