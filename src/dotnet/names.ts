import type { DeclaredFile, FileKind } from '../model/site.js';
import { extensionOf, fileNameOf, pathOf } from '../util/url.js';
import { fingerprintOf } from './hashes.js';

const BINARY_KINDS: FileKind[] = ['assembly', 'satellite', 'pdb', 'native', 'icu', 'timezones', 'data'];

/** The files that a manifest addresses by hash, and that a warm load must not ask for again. */
export const isBinaryKind = (kind: FileKind): boolean => BINARY_KINDS.includes(kind);

export const isBlazorScript = (url: string): boolean =>
  /^blazor\.(webassembly|webview|web|server)((\.[\w-]+)?\.js)?$/i.test(fileNameOf(url));

export const isWebAppScript = (url: string): boolean => /^blazor\.web(\.[\w-]+)?\.js$/i.test(fileNameOf(url));

export const isServerScript = (url: string): boolean => /^blazor\.server(\.[\w-]+)?\.js$/i.test(fileNameOf(url));

/** `dotnet.js` itself, which loads everything else from .NET 8 on. */
export const isDotnetScript = (url: string): boolean => /^dotnet(\.[a-z0-9]{10})?\.js$/.test(fileNameOf(url));

/** Uno's mono-config.js is a script of its own, in no format of the SDK. */
export const isManifestName = (url: string): boolean =>
  /^(blazor\.boot|mono-config(?!\.js$)|dotnet\.boot)\b/i.test(fileNameOf(url));

/** Whether a URL looks like part of a .NET boot. It serves while no manifest is known. */
export const isLoaderUrl = (url: string): boolean =>
  /\/_framework\/|\/(blazor|dotnet)\.[^/]*(js|json|wasm)(\.br|\.gz)?$|\.(dll|webcil|blat|lib\.module\.js)(\.br|\.gz)?$/i.test(
    pathOf(url),
  ) && !/browser-refresh|hotreload|\.map$/i.test(pathOf(url));

/** Whether markup or a script could still start .NET later. */
export const mentionsLoader = (text: string): boolean =>
  /_framework\/|blazor\.(webassembly|webview|web|server)\b|\bdotnet(\.\w{10})?\.js|Blazor\.start/.test(text);

export function kindByName(url: string): FileKind {
  if (isManifestName(url)) return 'manifest';
  if (isBlazorScript(url) || isDotnetScript(url)) return 'loader';
  const name = fileNameOf(url);
  if (/^dotnet\..*js$/.test(name)) return 'runtime-script';
  if (/^dotnet\..*wasm$/.test(name)) return 'native';
  if (name.startsWith('dotnet.timezones')) return 'timezones';
  if (/^icudt.*\.dat$/.test(name)) return 'icu';
  if (name.endsWith('.lib.module.js')) return 'initializer';
  const byExtension: Record<string, FileKind> = { '.js': 'script', '.mjs': 'script', '.css': 'style', '.html': 'page' };
  return byExtension[extensionOf(url)] ?? 'other';
}

/** `dotnet.runtime.8.0.24.6k6bgtveym.js` and `dotnet.native.u31nt9bth6.wasm` without version and fingerprint. */
export const plainRuntimeName = (name: string): string =>
  name.replace(
    /(^|\/)(dotnet(?:\.(?:runtime|native|worker|diagnostics|globalization|boot))*)\.[^/]+(\.(?:m?js|wasm))$/,
    (all, slash: string, stem: string, extension: string) =>
      /\.(runtime|native|worker|diagnostics|globalization|boot)\.(m?js|wasm)$/.test(all)
        ? all
        : slash + stem + extension,
  );

/** The content fingerprint in the name of one of the runtime's own files, on .NET 9 and later. */
export const runtimeFingerprint = (name: string): string | undefined =>
  /(?:^|\/)dotnet(?:\.(?:runtime|native))?\.([a-z0-9]{10})\.(?:js|wasm)$/.exec(name)?.[1];

// A hash from the SDK or a bundler. Two changes between letters and digits keep out names like "bootstrap5".
const isHashLike = (part: string): boolean =>
  /^[0-9a-f]{8,}$/.test(part) ? /\d/.test(part) : part.length >= 8 && (part.match(/\d+/g)?.length ?? 0) >= 2;

/** The name without a content hash. `sha256` settles the fingerprints that look like words. */
export function withoutFingerprint(path: string, sha256?: string): string {
  const own = sha256 && fingerprintOf(sha256);
  return path
    .replace(/(?<=resource-collection)\.[\w-]{5}(?=\.js$)/, '')
    .replace(/[.-]([A-Za-z0-9_]{8,})(?=\.[^/]+$)/g, (all, part: string) =>
      part === own || isHashLike(part) || (/^\.[a-z0-9]{10}$/.test(all) && /\d[a-z]/.test(part)) ? '' : all,
    );
}

/** Whether a new build would get a new URL: by a hash or a version in its path, or a cache-busting query. */
export function looksVersioned(url: string, sha256?: string): boolean {
  const path = pathOf(url);
  return withoutFingerprint(path, sha256) !== path || /[/@.-]v?\d+\.\d+\.\d+[/.-]/.test(path) || /\?./.test(url);
}

/** Whether the loader brings it in as a module, which a browser refuses under a wrong content type. */
export const isImported = ({ kind, url }: DeclaredFile, release: string | null): boolean =>
  kind === 'initializer' ||
  (kind === 'runtime-script' && Number(release) >= 7) ||
  (isDotnetScript(url) && Number(release) >= 7);

/** Whether a runtime script lacks the licence line that it starts with from .NET 8. A minifier strips that line. */
export const hasLostBanner = ({ url }: DeclaredFile, start: string): boolean =>
  /^dotnet\.(runtime\.|([a-z0-9]{10}\.)?js$)/.test(fileNameOf(url)) && /^(var|const|let|import)\b/.test(start);

export const hasPlaceholder = ({ written }: { written: string }): boolean =>
  /(#|%23)\[\.?\{fingerprint\}\]/.test(written);

export const ASSET_LIST_NAME = 'service-worker-assets.js';

export const isOfflineCache = (name: string): boolean => name.startsWith('offline-cache-');
