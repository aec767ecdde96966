import type { VisitResult } from '../browser/tab.js';
import { ASSET_LIST_NAME, readAssetList, takenByTemplate, type AssetList } from '../dotnet/asset-list.js';
import { discoverManifest } from '../dotnet/discover.js';
import { findManifest } from '../dotnet/find-manifest.js';
import { identifyApp, usesWebAssembly } from '../dotnet/identify.js';
import { inventoryOf } from '../dotnet/inventory.js';
import { readMarkup } from '../dotnet/markup.js';
import { isManifestName } from '../dotnet/names.js';
import { pathsIn } from '../host/folder.js';
import type { PublishedFolder } from '../host/published.js';
import { TargetError } from '../model/errors.js';
import { plural } from '../model/format.js';
import { redact } from '../model/redact.js';
import { documentOf, hasBooted } from '../model/requests.js';
import type { Site } from '../model/run.js';
import type { Markup } from '../model/site.js';
import { decodeText } from '../model/text.js';
import { dotless, originOf, pathBelow } from '../model/url.js';
import type { LoadedText, Visit } from '../model/visit.js';
import { withOutcomes } from '../rules/integrity/outcome.js';
import { Client, type Identity } from '../sweep/client.js';
import { Fetcher } from '../sweep/fetcher.js';
import { sweep } from '../sweep/sweep.js';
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
    `Can't reach ${url} (${reason}).${/CERT|certificate/i.test(reason ?? '') ? ' For a development certificate, add --insecure.' : ''}`,
  );

export async function fetchPage(fetcher: Fetcher, url: string): Promise<LoadedText> {
  const { answer, bytes } = await fetcher.fetch({ url, accept: 'br', isPage: true });
  if (answer.status === null) throw unreachable(url, answer.error?.text);
  return { url: answer.redirectedTo ?? url, type: 'document', body: bytes };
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

/** Turns visits into a site's evidence: reads what the first one loaded, and sweeps what that declares. */
export async function survey(
  run: RunBuilder,
  target: OpenTarget,
  { results, identity, sweep: sweeping = true }: Visited,
  published?: PublishedFolder,
): Promise<Site> {
  const { name, url, folder, settings, access } = target;
  const visits = results.map((result) => result.visit);
  const [first] = visits;
  const client = new Client(
    settings,
    access,
    { ...identity, pageOrigin: first && originOf(first.finalUrl) },
    run.controls.signal,
  );
  const fetcher = new Fetcher(client);
  try {
    const texts = results[0]?.texts ?? [await fetchPage(fetcher, url)];
    const page = texts.findLast(
      (text) =>
        text.type === 'document' && (!hasBooted(first) || originOf(text.url) === originOf(first?.finalUrl ?? '')),
    );
    const markup = readMarkup(
      decodeText(page?.body ?? Buffer.alloc(0)),
      page?.url ?? (first && documentOf(first)?.url) ?? url,
      first?.page.baseUri,
    );
    let found = findManifest(texts, markup.baseUrl);
    // The browser hands over some bodies mangled as text, or not at all.
    const named = first?.requests.find((request) => request.status === 200 && isManifestName(request.url));
    const again = found.manifest.status !== 'read' && named && (await fetcher.text(named.url));
    if (again) found = findManifest([...texts, again], markup.baseUrl);
    if (found.manifest.status === 'absent' && (!hasBooted(first) || !sweeping) && first?.boot.failure !== 'no-app') {
      found = findManifest(await discoverManifest(markup, (at) => fetcher.text(at)), markup.baseUrl);
    }
    const app = identifyApp(markup, found.manifest, visits);
    if (!usesWebAssembly(app)) {
      // A Server page loads no manifest. That of its app, if it has one, tells the release and no more.
      const { manifest } = findManifest(await discoverManifest(markup, (at) => fetcher.text(at)), markup.baseUrl);
      app.release = manifest.status === 'read' ? manifest.release : null;
      found = { manifest: { status: 'absent' }, files: [] };
    }
    const asked = {
      folder,
      upstream: target.upstream,
      hostPreset: folder && (settings.host ?? 'recommended'),
      publish: published?.root,
      ready: settings.ready,
      routes: settings.routes,
    };
    const secrets = [access, ...(target.secrets ?? [])];
    const outline = { name, url, ...asked, app, markup, manifest: found.manifest, visits, files: [], probes: [] };
    if (!sweeping) return redact(outline, secrets);

    const assetList =
      !['blazor-wasm', 'dotnet-wasm'].includes(app.kind) && !app.pwa
        ? undefined
        : await findAssetList(fetcher, markup, texts, first);
    const declared = inventoryOf({
      markup,
      ...found,
      visit: first,
      assetList,
      published: published?.files ?? new Map<string, never>(),
    });

    run.step(name, `sweep of ${plural(declared.length, 'file')}`);
    const readPublished = async (file: { url: string }) => published?.read(pathBelow(markup.baseUrl, file.url) ?? '');
    const files = await sweep(
      { fetcher, markup, knownPaths: folder ? await pathsIn(folder) : [], readPublished },
      declared,
    );
    const site = redact({ ...outline, files, probes: await probeRoutes(fetcher, visits) }, secrets);
    return { ...site, files: withOutcomes(site) };
  } finally {
    await client.close();
  }
}
