import type { VisitResult } from '../browser/visit-plan.js';
import { readAssetList, takenByTemplate, type AssetList } from '../dotnet/asset-list.js';
import { discoverManifest } from '../dotnet/discover.js';
import { findManifest, type FoundManifest } from '../dotnet/find-manifest.js';
import { identifyApp, usesWebAssembly } from '../dotnet/identify.js';
import { inventoryOf } from '../dotnet/inventory.js';
import { ASSET_LIST_NAME, isManifestName } from '../dotnet/names.js';
import { pathsIn } from '../host/folder.js';
import type { PublishedFolder } from '../host/published.js';
import type { Identity } from '../model/access.js';
import { isCertificateError, TargetError } from '../model/errors.js';
import { plural } from '../model/format.js';
import { limits } from '../model/limits.js';
import { hasBooted } from '../model/requests.js';
import type { App, Site } from '../model/run.js';
import type { Markup } from '../model/site.js';
import { dotless, originOf, pathBelow } from '../model/url.js';
import type { LoadedText, Visit } from '../model/visit.js';
import { Client } from '../sweep/client.js';
import { Fetcher } from '../sweep/fetcher.js';
import { sweep } from '../sweep/sweep.js';
import { markupOf, siteFrom } from './outline.js';
import type { RunBuilder } from './run-builder.js';
import type { OpenTarget } from './target.js';

/** What the browser brought back. Without a browser, nothing. */
export interface Visited {
  results: VisitResult[];
  identity?: Identity;
  /** False: only find out what kind of app it is. */
  sweep?: boolean;
}

export const unreachable = (url: string, reason: string | undefined): TargetError =>
  new TargetError(
    `Can't reach ${url} (${reason}).${isCertificateError(reason) ? ' For a development certificate, add --insecure.' : ''}`,
  );

export async function fetchPage(fetcher: Fetcher, url: string): Promise<LoadedText> {
  const { answer, bytes } = await fetcher.fetch({ url, accept: 'br', isPage: true });
  if (answer.status === null || answer.error?.stage === 'timeout') throw unreachable(url, answer.error?.text);
  return { url: answer.redirectedTo ?? url, type: 'document', body: bytes };
}

/** From what the visit loaded; failing that, by the way that the loader would have taken. */
async function findApp(
  fetcher: Fetcher,
  markup: Markup,
  texts: LoadedText[],
  visits: Visit[],
): Promise<FoundManifest & { app: App }> {
  const [first] = visits;
  const discover = async () => findManifest(await discoverManifest(markup, (at) => fetcher.text(at)), markup.baseUrl);
  let found = findManifest(texts, markup.baseUrl);
  // The browser hands over some bodies mangled as text, or not at all.
  const named = first?.requests.find(
    ({ status, url, endMs }) => status === 200 && endMs !== null && isManifestName(url),
  );
  const again = found.manifest.status !== 'read' && named && (await fetcher.text(named.url));
  if (again) found = findManifest([...texts, again], markup.baseUrl);
  const sawScripts = hasBooted(first) && texts.some(({ type }) => type === 'script');
  const isServer = !usesWebAssembly(identifyApp(markup, found.manifest, visits));
  if (found.manifest.status === 'absent' && (!sawScripts || isServer) && first?.boot.failure !== 'no-app')
    found = await discover();
  const app = identifyApp(markup, found.manifest, visits);
  // A Server page loads no manifest. That of its app, if it has one, tells the release and no more.
  return isServer ? { app, manifest: { status: 'absent' }, files: [] } : { app, ...found };
}

async function findAssetList(
  fetcher: Fetcher,
  markup: Markup,
  texts: LoadedText[],
  visit: Visit | undefined,
): Promise<AssetList | undefined> {
  const byWorker = new Set(visit?.requests.filter(({ by }) => by === 'service-worker').map(({ url }) => url));
  const url =
    [...byWorker].find((each) => /assets[^/]*\.js(\?|$)/.test(each)) ?? new URL(ASSET_LIST_NAME, markup.baseUrl).href;
  const registers = visit ? byWorker.has(url) : texts.some(({ body }) => body.includes('serviceWorker.register'));
  // What the worker was seen to fetch beats what the template would: workers are often edited.
  const watched = visit?.requests.some(({ by, type }) => by === 'service-worker' && type === 'fetch');
  const text = await fetcher.text(url);
  return (
    text &&
    readAssetList(url, text.body, (asset) => registers && (watched ? byWorker.has(asset) : takenByTemplate(asset)))
  );
}

/** A route with a dot that gets a 404 is asked for without it: that tells a missing fallback from a choosy one. */
async function probeRoutes(fetcher: Fetcher, visits: Visit[]): Promise<Site['probes']> {
  const urls = visits
    .filter((visit) => visit.kind === 'route' && !hasBooted(visit) && dotless(visit.url) !== visit.url)
    .map(({ url }) => dotless(url));
  const probes: Site['probes'] = [];
  for (const url of urls)
    probes.push({ url, status: (await fetcher.fetch({ url, accept: 'br', isPage: true })).answer.status });
  return probes;
}

export async function withFetcher<T>(
  { settings, access }: OpenTarget,
  identity: Identity,
  signal: AbortSignal | undefined,
  use: (fetcher: Fetcher) => Promise<T>,
): Promise<T> {
  const client = new Client(settings, access, identity, signal);
  return use(new Fetcher(client)).finally(() => client.close());
}

/** Turns visits into a site's evidence: reads what the first one loaded, and sweeps what that declares. */
export function survey(
  run: RunBuilder,
  target: OpenTarget,
  { results, identity, sweep: sweeping = true }: Visited,
  published?: PublishedFolder,
): Promise<Site> {
  const visits = results.map((result) => result.visit);
  const [first] = visits;
  return withFetcher(
    target,
    { ...identity, pageOrigin: first && originOf(first.finalUrl) },
    run.controls.signal,
    async (fetcher) => {
      const texts = results[0]?.texts ?? [await fetchPage(fetcher, target.url)];
      const markup = markupOf(target.url, texts, first);
      const { app, ...found } = await findApp(fetcher, markup, texts, visits);
      const known = { app, markup, manifest: found.manifest, visits };
      if (!sweeping) return siteFrom(target, { ...known, files: [] });

      const mayHaveList = app.pwa || app.kind === 'blazor-wasm' || app.kind === 'dotnet-wasm';
      const assetList = mayHaveList ? await findAssetList(fetcher, markup, texts, first) : undefined;
      const declared = inventoryOf({ markup, ...found, visit: first, assetList, published: published?.files });
      if (declared.length > limits.files)
        throw new TargetError(`${target.name} declares more than ${limits.files} files, which is the limit.`);
      run.step(target.name, `sweep of ${plural(declared.length, 'file')}`);
      const readPublished = async (file: { url: string }) => published?.read(pathBelow(markup.baseUrl, file.url) ?? '');
      const files = await sweep(
        { fetcher, markup, knownPaths: target.folder ? await pathsIn(target.folder) : [], readPublished },
        declared,
      );
      return siteFrom(target, {
        ...known,
        files,
        publish: published?.root,
        probes: await probeRoutes(fetcher, visits),
      });
    },
  );
}
