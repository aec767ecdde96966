import { groupBy } from '../model/lists.js';
import type { DeclaredFile } from '../model/site.js';
import { extensionOf, fileNameOf, withoutQuery } from '../model/url.js';
import type { RequestRecord } from '../model/visit.js';
import { manifestHashOf } from './boot-cache.js';
import { isBinaryKind } from './names.js';

const stemOf = (url: string): string => fileNameOf(url).replace(/\.[^.]+$/, '');

/** `App.dll`, `App.dll.br` and `App.bin` can each stand for `App.dll`. */
function stemsOf(url: string): string[] {
  const name = fileNameOf(url).replace(/\.(br|gz)$/, '');
  const stem = name.replace(/\.[^.]+$/, '');
  return [name, stem];
}

function standInFor(file: DeclaredFile, candidates: RequestRecord[]): RequestRecord | undefined {
  const hash = manifestHashOf(file);
  const fits = candidates.filter((request) => (request.type === 'script') === (extensionOf(file.url) === '.js'));
  const worked = fits.filter((request) => request.source !== 'failed' && (request.status ?? 0) < 400);
  // A satellite shares its name with those of other cultures.
  const culture = file.kind === 'satellite' ? `/${file.url.split('/').at(-2)}/` : '';
  const matching = (worked.length > 0 ? worked : fits).filter((request) =>
    request.integrity ? request.integrity === hash : request.url.includes(culture),
  );
  return (
    matching.find((request) => request.url.includes(fileNameOf(file.url))) ??
    matching.find(
      (request) => !/\.(pdb|m?js|json|css)(\.|$)/.test(fileNameOf(request.url).slice(stemOf(file.url).length)),
    )
  );
}

/** Applies the change from `from` to `to` (another folder or host, another ending) to a sibling of `from`. */
function likewise(from: string, to: string, sibling: string): string | undefined {
  const stemAt = (url: string) => url.lastIndexOf('/', withoutQuery(url).length) + 1;
  const stem = from.slice(stemAt(from)).replace(/\.[^.]+$/, '');
  const folder = from.slice(0, stemAt(from));
  if (!to.startsWith(stem, stemAt(to)) || !sibling.startsWith(folder)) return undefined;
  const [oldEnding, newEnding] = [from.slice(stemAt(from) + stem.length), to.slice(stemAt(to) + stem.length)];
  const rest = sibling.slice(folder.length);
  if (newEnding.startsWith(oldEnding)) return to.slice(0, stemAt(to)) + rest + newEnding.slice(oldEnding.length);
  return rest.endsWith(oldEnding) ? to.slice(0, stemAt(to)) + rest.slice(0, -oldEnding.length) + newEnding : undefined;
}

/**
 * Notes where `loadBootResource` really gets each file: a CDN, another name, a `.br` that the page decodes.
 * Files that this visit did not need are expected where their loaded siblings were.
 */
export function withCustomLoading(files: DeclaredFile[], requests: RequestRecord[], booted: boolean): DeclaredFile[] {
  const loads = requests.filter(({ by, type }) => by !== 'service-worker' && ['fetch', 'xhr', 'script'].includes(type));
  const declared = new Set(files.map(({ url }) => url));
  const hops = new Set(loads.map(({ redirectedTo }) => redirectedTo));
  const asked = new Set(loads.map(({ url }) => url));
  const others = loads.filter(({ url }) => !declared.has(url) && !hops.has(url));
  const byStem = groupBy(
    others.flatMap((request) => stemsOf(request.url).map((stem) => ({ stem, request }))),
    ({ stem }) => stem,
  );
  const byHash = groupBy(others, ({ integrity }) => integrity);

  const observed = files.map((file): DeclaredFile => {
    if (asked.has(file.url) || file.kind === 'extension') return file;
    const hash = manifestHashOf(file);
    const named = [fileNameOf(file.url), stemOf(file.url)].flatMap((stem) => byStem.get(stem) ?? []);
    const standIn =
      (hash && byHash.get(hash)?.[0]) ||
      standInFor(
        file,
        named.map(({ request }) => request),
      );
    return standIn ? { ...file, loadedFrom: standIn.url } : file;
  });

  const loaded = observed.filter((file) => isBinaryKind(file.kind) && (file.loadedFrom ?? asked.has(file.url)));
  return observed.map((file) => {
    if (!isBinaryKind(file.kind) || file.loadedFrom || asked.has(file.url)) return file;
    const kin = file.kind === 'satellite' ? 'assembly' : file.kind;
    const model = loaded.find(({ kind }) => kind === kin);
    // The app booted without asking for any file of this kind: they come in a bundle, and need not be served.
    if (booted && (!model || file.need === 'boot')) return { ...file, need: 'optional' };
    const loadedFrom = model?.loadedFrom && likewise(model.url, model.loadedFrom, file.url);
    return loadedFrom ? { ...file, loadedFrom } : file;
  });
}

/** The URL that a visitor asks for. */
export const addressOf = (file: DeclaredFile): string => file.loadedFrom ?? file.url;

/** The page, not the browser, unpacks it. */
export const isUnpackedByPage = (file: DeclaredFile): boolean =>
  file.loadedFrom !== undefined && ['.br', '.gz'].includes(extensionOf(file.loadedFrom));
