import { kindOfBody } from '../dotnet/formats.js';
import { algorithmOf, satisfies } from '../dotnet/hashes.js';
import { unique } from '../model/lists.js';
import type { DeclaredFile, Markup } from '../model/site.js';
import { pathBelow, urlOfPath } from '../model/url.js';
import type { Fetcher } from './fetcher.js';

/** Other capitals of the same path; for the loader, also each folder that the page lies in. */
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
export async function whereabouts(
  fetcher: Fetcher,
  file: DeclaredFile,
  markup: Markup,
  knownPaths: string[],
): Promise<string | undefined> {
  for (const url of candidatesFor(file, markup, knownPaths)) {
    const { answer, bytes, hashes } = await fetcher.fetch({
      url,
      accept: 'br',
      algorithms: file.claims.map(({ hash }) => algorithmOf(hash)),
    });
    const served = answer.status === 200 && !answer.error && !['html', 'empty'].includes(kindOfBody(bytes));
    if (served && file.claims.every(({ hash }) => satisfies(hash, hashes))) return url;
  }
  return undefined;
}
