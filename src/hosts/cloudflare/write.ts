import { posix } from 'node:path';
import { unique } from '../../util/lists.js';
import type { Changes, Writer } from '../config/changes.js';
import { ASSET_EXTENSIONS, ASSET_FOLDERS, starred } from '../config/layout.js';
import { asPattern, type Redirect, withRedirects } from '../rule-files/write.js';

/** Cloudflare rewrites even where a file exists, so each kind of file is first rewritten to itself. */
function cloudflareFallback({ layout: { base, stable, fingerprinted }, fallback }: Changes): Redirect[] {
  const own = stable.filter((path) => !ASSET_FOLDERS.some((folder) => path.startsWith(`${base}${folder}/`)));
  const isPlain = (extension: string) => /^\.[\w-]+$/.test(extension);
  // The host tells capitals apart in an extension too.
  const extensionOf = (path: string) => posix.extname(path);
  const extensions = unique([
    ...ASSET_EXTENSIONS.map((extension) => `.${extension}`),
    ...[...own, ...fingerprinted.filter(({ prefix }) => !prefix.startsWith(`${base}_`)).map(starred)].map(extensionOf),
  ]);
  // The host serves "a.html" at "a", and "a/index.html" at "a/".
  const byName = own
    .filter((path) => !isPlain(extensionOf(path)) || (extensionOf(path) === '.html' && path !== `${base}index.html`))
    .map((path) => asPattern(path.replace(/((?<=\/)index)?\.html$/, '')));
  const patterns = [
    ...byName,
    ...ASSET_FOLDERS.map((folder) => `${base}${folder}/*`),
    ...extensions
      .filter(isPlain)
      .sort()
      .map((extension) => `${base}*${extension}`),
  ];
  return fallback
    ? [...patterns.map((from): Redirect => [from, from.replace('*', ':splat'), 200]), [`${base}*`, base, 200]]
    : [];
}

export const writeCloudflareRedirects: Writer = (text, changes) => withRedirects(text, cloudflareFallback(changes));
