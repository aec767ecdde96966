import type { AppLayout, Glob } from '../../model/hosting.js';
import { groupBy, uniqueBy } from '../../util/lists.js';
import { extensionOf } from '../../util/url.js';

export const IMMUTABLE = 'max-age=31536000, immutable';

/** Cloudflare takes 100 rules, and Static Web Apps 20 kB. A file beyond these is only revalidated. */
const MOST_GLOBS = 40;
const BINARIES = ['.wasm', '.dll', '.pdb', '.dat'];
/** A picture's name may hold a date that looks like a hash, so only code is cached for good. */
const CODE = [...BINARIES, '.js', '.mjs', '.css'];

/** The types that a boot depends on. */
export const BOOT_TYPES: Record<string, string> = {
  '.wasm': 'application/wasm',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.json': 'application/json',
  '.css': 'text/css',
  ...Object.fromEntries(['.dat', '.dll', '.blat', '.webcil', '.pdb'].map((each) => [each, 'application/octet-stream'])),
};

export const ISOLATION_HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** The folders in which a missing file must give 404, and never the page. */
export const ASSET_FOLDERS = ['_framework', '_content'];
/** No route of an app ends in one of these, so a missing file that does must give 404 too. */
export const ASSET_EXTENSIONS = ['js', 'mjs', 'css', 'json', 'map', 'wasm', 'dll', 'pdb', 'dat', 'blat', 'webcil'];
/** As a regular expression, for a path below the base. */
export const ASSET_PATTERN = `(${ASSET_FOLDERS.join('|')})/|.*\\.(${ASSET_EXTENSIONS.join('|')})$`;

export const isAsset = ({ base }: AppLayout, path: string): boolean =>
  path.startsWith(base) && new RegExp(`^(${ASSET_PATTERN})`).test(path.slice(base.length));

/** The asset folders from the root of the origin, with those of the usual ones for scripts and styles that the app has. */
export function assetFoldersOf({ base, stable, fingerprinted }: AppLayout): string[] {
  const paths = [...stable, ...fingerprinted.map(starred)];
  const usual = ['css', 'js', 'lib'].filter((folder) => paths.some((path) => path.startsWith(`${base}${folder}/`)));
  return [...ASSET_FOLDERS, ...usual].map((folder) => `${base}${folder}/`);
}

export const matchesGlob = ({ prefix, suffix }: Glob, path: string): boolean =>
  path.length > prefix.length + suffix.length && path.startsWith(prefix) && path.endsWith(suffix);

export const starred = ({ prefix, suffix }: Glob): string => `${prefix}*${suffix}`;

/** A path that the glob matches, to try a config with. */
export const sampleOf = ({ prefix, suffix }: Glob): string => `${prefix}0sample000${suffix}`;

export const escapeRegExp = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** One regular expression for all fingerprinted files, as their paths are below the base. */
export function fingerprintPattern({ base, fingerprinted }: AppLayout): string {
  const each = ({ prefix, suffix }: Glob) => `${escapeRegExp(prefix.slice(base.length))}.+${escapeRegExp(suffix)}`;
  return `(${fingerprinted.map(each).join('|')})`;
}

/** A file's path below the base, and that path without its fingerprint. */
export interface NamedFile {
  path: string;
  plain: string;
}

/** `a.1x2y3z.js` gives `a.*.js`. */
function aroundFingerprint({ path, plain }: NamedFile): Glob[] {
  const dots = [...plain.matchAll(/\.(?=[^/]*$)/g)].map(({ index }) => index);
  const at = dots.findLast((dot) => path.startsWith(plain.slice(0, dot)) && path.endsWith(plain.slice(dot)));
  return at === undefined ? [] : [{ prefix: path.slice(0, at + 1), suffix: plain.slice(at) }];
}

export function layoutOf(base: string, files: NamedFile[], isStatic: boolean): AppLayout {
  const stable = files.filter(({ path, plain }) => path === plain).map(({ path }) => path);
  const named = files
    .filter(({ path, plain }) => path !== plain && CODE.includes(extensionOf(path)) && /^[\w./@-]+$/.test(path))
    .sort((a, b) => Number(b.path.startsWith('_framework/')) - Number(a.path.startsWith('_framework/')));
  const isSafe = (glob: Glob) => !stable.some((path) => matchesGlob(glob, path));
  const globs = [...groupBy(named, ({ path }) => path.startsWith('_framework/') && extensionOf(path))].flatMap(
    ([extension, group]) => {
      // A script's name loses its fingerprint with one property of the project, so scripts never share a glob.
      const whole = extension && BINARIES.includes(extension) && { prefix: '_framework/', suffix: extension };
      return whole && isSafe(whole) ? [whole] : group.flatMap(aroundFingerprint).filter(isSafe);
    },
  );
  const distinct = uniqueBy(globs, starred).sort((a, b) => starred(a).localeCompare(starred(b), 'en'));
  const isCovered = (glob: Glob) => distinct.some((other) => other !== glob && matchesGlob(other, sampleOf(glob)));
  return {
    base,
    fingerprinted: distinct
      .filter((glob) => !isCovered(glob))
      .sort((a, b) => Number(b.prefix.startsWith('_framework/')) - Number(a.prefix.startsWith('_framework/')))
      .slice(0, MOST_GLOBS)
      .map(({ prefix, suffix }) => ({ prefix: base + prefix, suffix })),
    stable: stable.map((path) => base + path),
    isStatic,
  };
}

/** A .NET 10 app at the root of its host, for the docs. */
export const exampleLayout: AppLayout = layoutOf(
  '/',
  [
    'index.html',
    'css/app.css',
    ...['App.*.wasm', 'icudt.*.dat', 'dotnet.*.js', 'blazor.webassembly.*.js'].map((name) => `_framework/${name}`),
  ].map((name) => ({ path: name.replace('*', '0sample000'), plain: name.replace('.*', '') })),
  true,
);
