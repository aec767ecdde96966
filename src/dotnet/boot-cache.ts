import { manifestHashOf } from '../model/evidence/files.js';
import type { DeclaredFile, Manifest } from '../model/site.js';
import type { CacheSnapshot } from '../model/visit.js';
import { isBinaryKind } from './names.js';

/** A binary that the manifest addresses by hash: the subject of the 304-free promise. */
export const isHashedBinary = (file: DeclaredFile): boolean =>
  isBinaryKind(file.kind) && manifestHashOf(file) !== undefined;

export const isBootCache = (name: string): boolean => /^(blazor|dotnet)-resources-/.test(name);

/** A boot cache's key is the file's URL, a dot, and its hash. */
export function parseCacheKey(key: string): { url: string; hash: string } | null {
  const [, url, hash] = /^(.*)\.(sha256-[A-Za-z0-9+/]{43}=)$/.exec(key) ?? [];
  return url && hash ? { url, hash } : null;
}

/** Whether a healthy site may fetch this file again. The loader purges files that a page load has not asked for yet. */
export const mayBePurged = (file: DeclaredFile, manifest: Manifest): boolean =>
  manifest.bootCache === 'cache-storage' &&
  (file.kind === 'satellite' ? Number(manifest.release) < 8 : file.need === 'on-demand' && file.kind !== 'icu');

/** The local storage key by which Auto mode believes that the runtime is cached. */
export const RUNTIME_KEPT_KEY = 'blazor-resource-hash:';

/** How long after the start the loader purges its cache, in milliseconds. Up to .NET 7 it does so before the start. */
export const purgeDelayOf = ({ release }: Manifest): number => (Number(release) < 8 ? 0 : 10_000);

/** The entries of a boot cache that none of `files` would be found under. */
export function obsoleteKeys({ keys }: CacheSnapshot, files: DeclaredFile[]): string[] {
  const current = new Set(files.map(manifestHashOf));
  return keys.filter((key) => !current.has(parseCacheKey(key)?.hash));
}
