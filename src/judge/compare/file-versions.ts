import { addressOf, manifestHashOf } from '../../model/evidence/files.js';
import { describeCaching, freshnessOf } from '../../model/evidence/freshness.js';
import { finalHop, isFailure } from '../../model/evidence/requests.js';
import type { SweptSite } from '../../model/run.js';
import type { DeclaredFile, SweptFile } from '../../model/site.js';
import type { FileVersion, Upgrade } from '../../model/upgrade.js';
import type { RequestRecord, Visit } from '../../model/visit.js';
import { groupBy, sum, unique } from '../../util/lists.js';
import { contentOf, filesByName } from './file-changes.js';

/** A visit after the deploy, with the files of the manifest that it really ran on. */
export interface Return {
  visit: Visit;
  listed: DeclaredFile[];
}

function requestFinder(
  visit: Visit | undefined,
): (file: DeclaredFile | undefined, by?: RequestRecord['by']) => RequestRecord | undefined {
  const byUrl = groupBy(visit?.requests ?? [], ({ url }) => url);
  return (file, by = 'page') => {
    const request = file && byUrl.get(addressOf(file))?.findLast((each) => each.by === by);
    return request && visit && finalHop(visit, request);
  };
}

/** The headers of a file without Cache-Control that was too new to be reused. Browsers reuse it longer as it ages. */
function guessedLifetime(first: RequestRecord | undefined, again: RequestRecord | undefined): string | undefined {
  const asked = again?.source === 'network' && again.url === first?.url && (again.cacheMode ?? 'default') === 'default';
  return asked && freshnessOf(first.responseHeaders).basis === 'heuristic'
    ? describeCaching(first.responseHeaders)
    : undefined;
}

/** Each file that either build's first visit loaded, and which version of it this visit got. */
export function fileVersionsOf(
  before: SweptSite,
  after: SweptSite,
  { visit, listed }: Return,
): Upgrade['returns'][number] {
  const [olds, news] = [filesByName(before), filesByName(after)];
  const [inOld, inNew, inThis] = [
    requestFinder(before.visits[0]),
    requestFinder(after.visits[0]),
    requestFinder(visit),
  ];
  const running = new Map(listed.map((file) => [file.name, manifestHashOf(file)]));
  const storedKeys = visit.cacheStorage.flatMap(({ keys }) => keys);

  function whichRan(
    old: SweptFile | undefined,
    next: SweptFile | undefined,
    request: RequestRecord | undefined,
  ): 'old' | 'new' {
    if (!old || !next) return old ? 'old' : 'new';
    if (request?.textHash === undefined)
      return manifestHashOf(old) !== undefined && (request?.integrity ?? running.get(old.name)) === manifestHashOf(old)
        ? 'old'
        : 'new';
    return request.textHash === inOld(old)?.textHash && request.textHash !== inNew(next)?.textHash ? 'old' : 'new';
  }

  const files = unique([...news.keys(), ...olds.keys()]).flatMap((name): FileVersion[] => {
    const [old, next] = [olds.get(name), news.get(name)];
    const file = next ?? old;
    const request = inThis(next) ?? inThis(old);
    if (!file || !(request ?? inOld(old) ?? inNew(next))) return [];
    const change = !old ? 'added' : !next ? 'removed' : contentOf(old) === contentOf(next) ? 'same' : 'changed';
    const hash = running.get(name);
    const stored = !request && hash !== undefined && storedKeys.some((key) => key.endsWith(hash));
    const got = stored || (request !== undefined && request.source !== 'failed' && !isFailure(request));
    // A fingerprint in the URL tells which build the file is from.
    const byAddress =
      old && next && addressOf(old) !== addressOf(next) && request ? (inThis(next) ? 'new' : 'old') : undefined;
    const ran = !got ? 'none' : change === 'same' ? 'same' : (byAddress ?? whichRan(old, next, request));
    // A worker that passes a request on may itself be answered by the HTTP cache.
    const behind =
      request?.source === 'service-worker'
        ? (inThis(next, 'service-worker') ?? inThis(old, 'service-worker'))
        : undefined;
    const cached = [request, behind].find((each) => each?.source === 'http-cache');
    const kept =
      ran === 'old' && cached && !byAddress && change === 'changed'
        ? { by: describeCaching(cached.responseHeaders), seconds: freshnessOf(cached.responseHeaders).seconds }
        : undefined;
    const url = ran === 'old' && old ? old.url : file.url;
    return [
      {
        name,
        url,
        kind: file.kind,
        change,
        ran,
        via: stored ? 'cache-storage' : (request?.source ?? null),
        transferBytes: sum([request, behind].map((each) => each?.transferBytes ?? 0)),
        kept,
        mayBeKept: change === 'changed' && ran === 'new' ? guessedLifetime(inOld(old), request) : undefined,
      },
    ];
  });
  const [someOld, someNew] = (['old', 'new'] as const).map((build) => files.some(({ ran }) => ran === build));
  return { build: !someOld ? 'new' : someNew ? 'mixed' : 'old', files };
}

/** The bytes that the update downloaded, and those of the files that really changed. */
export function costOf(
  before: SweptSite,
  after: SweptSite,
  visits: Visit[],
  sameServer: boolean,
): Pick<Upgrade, 'downloadedBytes' | 'changedBytes' | 'redownloaded'> {
  const olds = filesByName(before);
  const [inOld, inNew] = [requestFinder(before.visits[0]), requestFinder(after.visits[0])];
  const isSame = (file: SweptFile) => {
    const old = olds.get(file.name);
    return old !== undefined && contentOf(old) === contentOf(file);
  };
  const firstCost = (file: SweptFile) =>
    Math.max(inNew(file)?.transferBytes ?? 0, inNew(file, 'service-worker')?.transferBytes ?? 0);
  const known = new Set(
    after.files
      .filter(
        (file) => isSame(file) && manifestHashOf(file) && !/\.m?js$/.test(file.name) && inOld(olds.get(file.name)),
      )
      .map(addressOf),
  );
  const oldAddresses = new Set(before.files.map(addressOf));
  const requests = visits.flatMap((visit) => visit.requests);
  // A worker revalidates by ETag, and two different servers never agree on those.
  const again = requests.filter(
    ({ url, wireStatus, by }) => wireStatus === 200 && known.has(url) && (sameServer || by !== 'service-worker'),
  );
  return {
    downloadedBytes: sum(requests.map(({ transferBytes }) => transferBytes)),
    changedBytes: sum([...filesByName(after).values()].filter((file) => !isSame(file)).map(firstCost)),
    redownloaded: again.map(({ url, transferBytes }) => ({ url, bytes: transferBytes, moved: !oldAddresses.has(url) })),
  };
}
