import type { VisitResult } from '../browser/tab.js';
import { findManifest } from '../dotnet/find-manifest.js';
import { identifyApp } from '../dotnet/identify.js';
import { inventoryOf } from '../dotnet/inventory.js';
import { readMarkup } from '../dotnet/markup.js';
import { documentOf } from '../model/requests.js';
import type { Site } from '../model/run.js';
import { withOutcomes } from '../rules/integrity/outcome.js';
import { Client } from '../sweep/client.js';
import { sweep } from '../sweep/sweep.js';
import type { RunBuilder } from './run-builder.js';
import type { OpenTarget } from './target.js';

/** Turns visits into a site's evidence: reads what the first one loaded, and sweeps what that declares. */
export async function survey(
  run: RunBuilder,
  target: OpenTarget,
  results: [VisitResult, ...VisitResult[]],
): Promise<Site> {
  const [{ visit, texts }] = results;
  const visits = results.map((result) => result.visit);
  const page = texts.findLast(({ type }) => type === 'document');
  const markup = readMarkup(
    page?.body.toString() ?? '',
    page?.url ?? documentOf(visit)?.url ?? target.url,
    visit.page.baseUri,
  );
  const found = findManifest(texts, markup.baseUrl);
  const client = new Client(run.settings, run.controls.signal);
  try {
    run.step(target.name, 'sweep');
    const files = await sweep(client, inventoryOf({ markup, ...found, requests: visit.requests }));
    const { name, url, folder } = target;
    const app = identifyApp(markup, found.manifest, visits);
    return {
      name,
      url,
      folder,
      ready: run.settings.ready,
      app,
      markup,
      manifest: found.manifest,
      files: withOutcomes(files),
      visits,
    };
  } finally {
    await client.close();
  }
}
