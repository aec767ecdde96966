import { kindOfBody } from '../../dotnet/formats.js';
import { algorithmOf, satisfies } from '../../dotnet/hashes.js';
import type { DeclaredFile, Markup } from '../../model/site.js';
import { unique } from '../../util/lists.js';
import { pathBelow, urlOfPath } from '../../util/url.js';
import type { FileSource } from '../sources/file-source.js';

/**
 * Where a missing file might be: at its path with other capitals, and for the loader also in each folder above the
 * page.
 */
function candidatesFor(file: DeclaredFile, markup: Markup, knownPaths: string[]): string[] {
  const path = pathBelow(markup.baseUrl, file.url);
  if (!path) return [];
  const withName = (change: (name: string) => string) => path.replace(/[^/]+$/, change);
  const onDisk = knownPaths.filter((known) => known.toLowerCase() === path.toLowerCase());
  const spellings = [
    ...onDisk,
    withName((name) => name.toLowerCase()),
    path.toLowerCase(),
    withName((name) => name.toUpperCase()),
  ];
  const segments = new URL(markup.url).pathname.split('/').filter(Boolean);
  const folders = [...segments.keys(), segments.length]
    .reverse()
    .map((count) => new URL(['', ...segments.slice(0, count), ''].join('/'), markup.url).href);
  const elsewhere = file.kind === 'loader' ? folders.map((folder) => urlOfPath(folder, path)) : [];
  return unique([...spellings.map((spelling) => urlOfPath(markup.baseUrl, spelling)), ...elsewhere]).filter(
    (url) => url !== file.url,
  );
}

/** Where a missing file is served instead, if anywhere. */
export async function findElsewhere(
  source: FileSource,
  file: DeclaredFile,
  markup: Markup,
  knownPaths: string[],
): Promise<string | undefined> {
  for (const url of candidatesFor(file, markup, knownPaths)) {
    const { answer, bytes, hashes } = await source.fetch({
      url,
      accept: 'br',
      algorithms: file.claims.map(({ hash }) => algorithmOf(hash)),
    });
    const served = answer.status === 200 && !answer.error && !['html', 'empty'].includes(kindOfBody(bytes));
    if (served && file.claims.every(({ hash }) => satisfies(hash, hashes))) return url;
  }
  return undefined;
}
