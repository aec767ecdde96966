import { isAssetListUrl, readAssetList, takenByTemplate, type AssetList } from '../../dotnet/asset-list.js';
import { discoverManifest } from '../../dotnet/discover.js';
import { findManifest, type FoundManifest } from '../../dotnet/find-manifest.js';
import { identifyApp, usesWebAssembly } from '../../dotnet/identify.js';
import { ASSET_LIST_NAME, isManifestName } from '../../dotnet/names.js';
import { checksNoHashes, workersRegisteredIn } from '../../dotnet/worker-script.js';
import { documentOf, hasBooted } from '../../model/evidence/requests.js';
import type { App } from '../../model/run.js';
import type { Markup } from '../../model/site.js';
import type { LoadedText, Visit } from '../../model/visit.js';
import { decodeText } from '../../util/decode-text.js';
import { unique } from '../../util/lists.js';
import { sameOrigin } from '../../util/url.js';
import { textFrom, type FileSource } from '../sources/file-source.js';

/** Finds the app's manifest among what the visit loaded. Failing that, it fetches what the loader would have fetched. */
export async function findApp(
  source: FileSource,
  markup: Markup,
  texts: LoadedText[],
  visits: Visit[],
): Promise<FoundManifest & { app: App }> {
  const [first] = visits;
  const discover = async () =>
    findManifest(await discoverManifest(markup, (at) => textFrom(source, at)), markup.baseUrl);
  let found = findManifest(texts, markup.baseUrl);
  const asLoaded = identifyApp(markup, found.manifest, visits);
  if (asLoaded.kind === 'blazor-hybrid') return { app: asLoaded, ...found };
  // The browser gives us some bodies damaged or not at all, so an unread manifest is fetched once more.
  const pageStartMs = (first && documentOf(first)?.startMs) ?? 0;
  const named = first?.requests.find(
    ({ status, url, startMs, endMs }) =>
      status === 200 && startMs >= pageStartMs && endMs !== null && isManifestName(url),
  );
  const again = found.manifest.status !== 'read' && named && (await textFrom(source, named.url));
  if (again) found = findManifest([...texts, again], markup.baseUrl);
  const sawScripts = hasBooted(first) && texts.some(({ type }) => type === 'script');
  const isServer = !usesWebAssembly(identifyApp(markup, found.manifest, visits));
  if (found.manifest.status === 'absent' && (!sawScripts || isServer) && first?.boot.failure !== 'no-app')
    found = await discover();
  const app = identifyApp(markup, found.manifest, visits);
  // A Server page loads no manifest. If its app has one for other pages, that serves only to tell the release.
  return isServer ? { app, manifest: { status: 'absent' }, files: [] } : { app, ...found };
}

/** Whether the scripts of all the page's service workers can be read, and none of them checks a hash. */
async function noWorkerChecksHashes(
  source: FileSource,
  markup: Markup,
  texts: LoadedText[],
  visit: Visit | undefined,
): Promise<boolean> {
  const urls = visit
    ? visit.workers.map(({ scriptUrl }) => scriptUrl)
    : texts.flatMap(({ body }) => workersRegisteredIn(decodeText(body), markup.baseUrl));
  for (const url of unique(urls)) {
    const script = url && sameOrigin(url, markup.url) && (await textFrom(source, url));
    if (!script || !checksNoHashes(decodeText(script.body))) return false;
  }
  return urls.length > 0;
}

/** Finds the list of files that a PWA's service worker installs. */
export async function findAssetList(
  source: FileSource,
  markup: Markup,
  texts: LoadedText[],
  visit: Visit | undefined,
): Promise<AssetList | undefined> {
  const byWorker = new Set(visit?.requests.filter(({ by }) => by === 'service-worker').map(({ url }) => url));
  const url = [...byWorker].find(isAssetListUrl) ?? new URL(ASSET_LIST_NAME, markup.baseUrl).href;
  const registers = visit ? byWorker.has(url) : texts.some(({ body }) => body.includes('serviceWorker.register'));
  // Workers are often edited, so what this one fetched counts for more than what the SDK's template would fetch.
  const watched = visit?.requests.some(({ by, type }) => by === 'service-worker' && type === 'fetch');
  const text = await textFrom(source, url);
  const list =
    text &&
    readAssetList(url, text.body, (asset) => registers && (watched ? byWorker.has(asset) : takenByTemplate(asset)));
  return list && { ...list, unchecked: registers && (await noWorkerChecksHashes(source, markup, texts, visit)) };
}
