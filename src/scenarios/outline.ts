import type { VisitResult } from '../browser/visit-plan.js';
import { findManifest, type FoundManifest } from '../dotnet/find-manifest.js';
import { identifyApp } from '../dotnet/identify.js';
import { inventoryOf } from '../dotnet/inventory.js';
import { readMarkup } from '../dotnet/markup.js';
import { redact } from '../model/redact.js';
import { documentOf } from '../model/requests.js';
import type { Site } from '../model/run.js';
import type { Markup, SweptFile } from '../model/site.js';
import { decodeText } from '../model/text.js';
import type { LoadedText, Visit } from '../model/visit.js';
import { withOutcomes } from '../rules/integrity/outcome.js';
import type { OpenTarget } from './target.js';

/** The page that the visit booted on, or else ended on. */
export function markupOf(url: string, texts: LoadedText[], visit: Visit | undefined): Markup {
  const page = texts.findLast(({ type }) => type === 'document');
  return readMarkup(
    decodeText(page?.body ?? Buffer.alloc(0)),
    page?.url ?? (visit && documentOf(visit)?.url) ?? url,
    visit?.document.baseUri,
  );
}

type Gathered = Pick<Site, 'app' | 'markup' | 'manifest' | 'visits'> &
  Partial<Pick<Site, 'probes' | 'publish'>> & { files: SweptFile[] };

/** The one way from gathered facts to a site's evidence, so that nothing leaves with a secret in it. */
export function siteFrom(
  { name, url, folder, proxyPaths, upstream, settings, access, secrets = [] }: OpenTarget,
  gathered: Gathered,
): Site {
  const asked = {
    folder,
    upstream,
    proxyPaths: proxyPaths?.length ? proxyPaths : undefined,
    loopbackOnly: settings.loopbackOnly || undefined,
    hostPreset: folder && (settings.host ?? 'recommended'),
    ready: settings.ready,
    routes: settings.routes,
    entryRoute: settings.entryRoute,
  };
  const site = redact({ name, url, ...asked, probes: [], ...gathered }, [access, ...secrets]);
  return { ...site, files: withOutcomes(site) };
}

/** What visits alone tell of a site: its files are listed, and not fetched. `source` is the visit whose page counts. */
export function outline(target: OpenTarget, visits: Visit[], { visit, texts }: VisitResult): Site {
  const markup = markupOf(target.url, texts, visit);
  const found: FoundManifest = findManifest(texts, markup.baseUrl);
  const files = inventoryOf({ markup, ...found, visit: visits[0] }).map((file) => ({ ...file, answers: [] }));
  return siteFrom(target, {
    app: identifyApp(markup, found.manifest, visits),
    markup,
    manifest: found.manifest,
    visits,
    files,
  });
}
