import { extname } from 'node:path/posix';
import { lookup } from 'mime-types';
import { IMMUTABLE, isAsset, matchesGlob } from '../host-config/layout.js';
import type { AppLayout } from '../model/hosting.js';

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

const BINARY = 'application/octet-stream';
const PAGE = { path: 'index.html', status: 200 };

const knownType = (path: string): string | undefined =>
  ['.dll', '.pdb', '.dat', '.blat'].includes(extname(path)) ? undefined : lookup(path) || undefined;
const anyType = (path: string): string => knownType(path) ?? BINARY;
const inFramework = (path: string): boolean => path.startsWith('_framework/');

// UseBlazorFrameworkFiles, UseStaticFiles and MapFallbackToFile.
const aspnet: Preset = {
  server: 'Kestrel',
  cacheControl: (path) => (inFramework(path) ? 'no-cache' : undefined),
  typeOf: (path) => (inFramework(path) ? anyType(path) : knownType(path)),
  compression: (path) => (inFramework(path) ? 'siblings' : 'none'),
  fallback: (path) => (extname(path) && !path.endsWith('/') ? undefined : PAGE),
};

// A web server that has been told only where the files are.
const bareServer: Preset = {
  cacheControl: () => undefined,
  typeOf: anyType,
  compression: () => 'none',
  fallback: () => undefined,
};

export const presets = {
  recommended: {
    cacheControl: (_, fingerprinted) => (fingerprinted ? IMMUTABLE : 'no-cache'),
    typeOf: anyType,
    compression: () => 'siblings',
    fallback: (path, isNavigation) => (isNavigation || !extname(path) ? PAGE : undefined),
  },
  aspnet,
  // MapStaticAssets serves what its endpoints list, and of the rest only the fallback page.
  'static-assets': { ...aspnet, typeOf: (path) => (path === 'index.html' ? 'text/html' : undefined) },
  nginx: { ...bareServer, server: 'nginx', typeOf: (path) => (extname(path) === '.mjs' ? BINARY : anyType(path)) },
  'github-pages': {
    server: 'GitHub.com',
    cacheControl: () => 'max-age=600',
    typeOf: anyType,
    compression: (path) => (/^(image\/(?!svg)|video|audio|font)|zip$/.test(anyType(path)) ? 'none' : 'gzip'),
    fallback: () => ({ path: '404.html', status: 404 }),
  },
  apache: { ...bareServer, server: 'Apache' },
  caddy: { ...bareServer, server: 'Caddy' },
} satisfies Record<string, Preset>;

/** A web server with the block that `bootlens fix` writes for the app. */
export const withBlock = ({ server }: Preset, layout: AppLayout): Preset => ({
  server,
  cacheControl: (path) =>
    layout.fingerprinted.some((glob) => matchesGlob(glob, layout.base + path)) ? IMMUTABLE : 'no-cache',
  typeOf: anyType,
  compression: (path) => (/^(image|video|audio|font)\//.test(anyType(path)) ? 'none' : 'gzip'),
  fallback: (path) => (isAsset(layout, layout.base + path) ? undefined : PAGE),
});
