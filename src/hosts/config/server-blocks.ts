// What the blocks for nginx, Apache and Caddy share. Each block goes beside a config that bootlens can't see, so it must not collide with one.
import type { AppLayout } from '../../model/hosting.js';
import type { Changes } from './changes.js';
import { ASSET_EXTENSIONS, ASSET_FOLDERS, escapeRegExp, fingerprintPattern } from './layout.js';

export const COMPRESSED_TYPES =
  'application/wasm application/octet-stream application/javascript text/javascript application/json text/css';

/** A regular expression for the start of a request's path and query, if it asks for one of the app's assets. */
export const assetRequest = ({ base }: AppLayout): string =>
  `${escapeRegExp(encodeURI(base))}((${ASSET_FOLDERS.join('|')})/|[^?]*\\.(${ASSET_EXTENSIONS.join('|')})([? ]|$))`;

/**
 * Regular expressions for the app's files that keep their name, and for those with a fingerprint if they are to be cached.
 * An API on the same host matches neither, nor does a server's page that is cached as it should be.
 */
export function cachingPatterns({ layout, immutable = [], stale = [] }: Changes): {
  stable: string;
  fingerprinted?: string;
} {
  const belowBase = (pattern: string) => `^${escapeRegExp(layout.base)}${pattern}$`;
  const page = layout.isStatic || stale.includes(layout.base) ? '|' : '';
  return {
    stable: belowBase(String.raw`(_framework/.*|appsettings.*\.json|.*\.(html|js|mjs|css|webmanifest)${page})`),
    fingerprinted: immutable.length > 0 ? belowBase(fingerprintPattern(layout)) : undefined,
  };
}

/** The lines of each change that is asked for. */
export const blockOf = (...parts: (string[] | false | undefined)[]): string =>
  parts.flatMap((lines) => (lines ? [lines.join('\n')] : [])).join('\n\n');
