import { extname } from 'node:path/posix';
import { lookup } from 'mime-types';
import { IMMUTABLE, isAsset, matchesGlob } from '../config/layout.js';
import type { AppLayout } from '../../model/hosting.js';

/** How a host treats a folder. Paths are below the site's base, with no leading slash. */
export interface Preset {
  server?: string;
  cacheControl(path: string, fingerprinted: boolean): string | undefined;
  /** A file's content type. Undefined if the host refuses to serve such a file. */
  typeOf(path: string): string | undefined;
  /** `siblings`: the published .br and .gz files; `gzip`: compressed as it is sent. */
  compression(path: string): 'siblings' | 'gzip' | 'none';
  /** What a path with no file gets. */
  fallback(path: string, isNavigation: boolean): { path: string; status: number } | undefined;
}

export const BINARY_TYPE = 'application/octet-stream';
export const FALLBACK_PAGE = { path: 'index.html', status: 200 };

export const knownType = (path: string): string | undefined =>
  ['.dll', '.pdb', '.dat', '.blat'].includes(extname(path)) ? undefined : lookup(path) || undefined;
export const anyType = (path: string): string => knownType(path) ?? BINARY_TYPE;

// A web server that has been told only where the files are.
export const bareServer: Preset = {
  cacheControl: () => undefined,
  typeOf: anyType,
  compression: () => 'none',
  fallback: () => undefined,
};

export const recommendedPreset: Preset = {
  cacheControl: (_, fingerprinted) => (fingerprinted ? IMMUTABLE : 'no-cache'),
  typeOf: anyType,
  compression: () => 'siblings',
  fallback: (path, isNavigation) => (isNavigation || !extname(path) ? FALLBACK_PAGE : undefined),
};

/** A web server with the block that `bootlens fix` writes for the app. */
export const withBlock = ({ server }: Preset, layout: AppLayout): Preset => ({
  server,
  cacheControl: (path) =>
    layout.fingerprinted.some((glob) => matchesGlob(glob, layout.base + path)) ? IMMUTABLE : 'no-cache',
  typeOf: anyType,
  compression: (path) => (/^(image|video|audio|font)\//.test(anyType(path)) ? 'none' : 'gzip'),
  fallback: (path) => (isAsset(layout, layout.base + path) ? undefined : FALLBACK_PAGE),
});
