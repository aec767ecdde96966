import { findManifest, type FoundManifest } from '../../dotnet/find-manifest.js';
import { identifyApp } from '../../dotnet/identify.js';
import { inventoryOf } from '../../dotnet/inventory.js';
import type { SweptSite } from '../../model/run.js';
import type { Visit } from '../../model/visit.js';
import type { VisitResult } from '../session.js';
import type { SubjectPage } from '../subject.js';
import { markupOf } from './page.js';
import { siteFrom } from './site.js';

/** A site's evidence without a sweep: its files are listed, and not fetched. The last argument is the visit whose page is read. */
export function siteFromVisits(target: SubjectPage, visits: Visit[], { visit, texts }: VisitResult): SweptSite {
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
