import { manifestHashOf } from '../model/evidence/files.js';
import { redirectTargets } from '../model/evidence/requests.js';
import type { DeclaredFile } from '../model/site.js';
import type { RequestRecord } from '../model/visit.js';
import { groupBy } from '../util/lists.js';
import { extensionOf, fileNameOf, withoutQuery } from '../util/url.js';
import { isBinaryKind } from './names.js';

const stemOf = (url: string): string => fileNameOf(url).replace(/\.[^.]+$/, '');
const unpackedName = (url: string): string => fileNameOf(url).replace(/\.(br|gz)$/, '');
const worked = ({ source, status }: RequestRecord): boolean => source !== 'failed' && (status ?? 0) < 400;

/** Finds the request that stands for a file: by its hash, by its name, or by its name with another ending. */
function standInFinder(
  files: DeclaredFile[],
  requests: RequestRecord[],
): (file: DeclaredFile) => RequestRecord | undefined {
  const names = new Set(files.map(({ url }) => fileNameOf(url)));
  const isRenamed = ({ url, responseHeaders }: RequestRecord) =>
    !names.has(unpackedName(url)) &&
    unpackedName(url).includes('.') &&
    !/json|script/.test(responseHeaders['content-type'] ?? '');
  const byHash = groupBy(requests, ({ integrity }) => integrity);
  const byName = groupBy(requests, ({ url }) => unpackedName(url));
  const byStem = groupBy(requests.filter(isRenamed), ({ url }) => stemOf(unpackedName(url)));
  return (file) => {
    const hash = manifestHashOf(file);
    // A lazy assembly may share its stem with any of the app's own requests; a satellite shares its name with other cultures'.
    const renamed =
      isBinaryKind(file.kind) && (file.need === 'boot' || file.kind === 'icu')
        ? byStem.get(stemOf(file.url))
        : undefined;
    const culture = file.kind === 'satellite' ? `/${file.url.split('/').at(-2)}/` : '';
    const named = (byName.get(fileNameOf(file.url)) ?? renamed ?? []).filter(
      ({ url, integrity }) => !integrity && url.includes(culture),
    );
    const candidates = [...(hash ? (byHash.get(hash) ?? []) : []), ...named];
    return candidates.find(worked) ?? candidates[0];
  };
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
  const hops = redirectTargets(loads);
  const asked = new Set(loads.map(({ url }) => url));
  const others = loads.filter(({ url }) => !declared.has(url) && !hops.has(url));
  const standInFor = standInFinder(files, others);
  const observed = files.map((file): DeclaredFile => {
    const standIn = asked.has(file.url) || file.kind === 'extension' ? undefined : standInFor(file);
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

/** Whether the page fetches the file as .br or .gz, and decompresses it itself. */
export const isUnpackedByPage = (file: DeclaredFile): boolean =>
  file.loadedFrom !== undefined && ['.br', '.gz'].includes(extensionOf(file.loadedFrom));
