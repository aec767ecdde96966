import { releaseLacks } from '../../../dotnet/features.js';
import { hasPlaceholder, isDotnetScript, isLoaderUrl } from '../../../dotnet/names.js';
import { isServerRendered, pageFileOf, projectProperty } from '../../../dotnet/project-files.js';
import { visitOf } from '../../../model/evidence/requests.js';
import { fileNameOf } from '../../../util/url.js';
import { pageMarkup } from '../needs.js';
import { type Advice, type Case, defineRule, type Hit } from '../rule.js';
import { missingUrls } from './failed-requests.js';
import { failedToLoad, loaderNeverRan } from './failure.js';

const fix =
  'Deploy the index.html that "dotnet publish" wrote, with OverrideHtmlAssetPlaceholders set in the project. In a hosted app, where the SDK fills in nothing, remove the placeholders.';

/** The SDK fills placeholders in only for a standalone app, from .NET 10. */
function whereNoneIsFilled({ site: { app } }: Case): string | undefined {
  const remove = `Remove the placeholders from ${pageFileOf(app)}`;
  if (isServerRendered(app) || app.kind === 'blazor-hybrid')
    return `${remove}: the SDK fills them in only for a standalone WebAssembly app.`;
  return releaseLacks(app, 'html-placeholders')
    ? `${remove}: they came with .NET 10, and this app is on .NET ${app.release}.`
    : undefined;
}

function advise(found: Case): Advice | string {
  const { site, host } = found;
  const unsupported = whereNoneIsFilled(found);
  if (unsupported) return unsupported;
  const { references = [] } = site.markup ?? {};
  if (references.some(({ url }) => /^(blazor\.webassembly|dotnet)\.[a-z0-9]{10}\.js$/.test(fileNameOf(url))))
    return 'The publish has filled in the rest of this page, so a later step has emptied the import map. Deploy index.html as "dotnet publish" wrote it.';
  if (host === 'aspnet')
    return 'The SDK fills in no placeholder for an app that ASP.NET Core hosts. Remove them, and OverrideHtmlAssetPlaceholders, from the client project.';
  // Only a publish with the property set gives the loader a fingerprint.
  if (site.probes.some(({ url, status }) => status === 200 && isDotnetScript(url)))
    return 'This is the index.html of the sources. Deploy the one that "dotnet publish" wrote.';
  return {
    fix: 'Deploy the index.html that "dotnet publish" wrote, and not that of the sources. It is filled in only if the project has this:',
    snippet: projectProperty('OverrideHtmlAssetPlaceholders', 'true'),
  };
}

export const placeholder = defineRule({
  id: 'boot/placeholder',
  severity: 'error',
  about:
    'The page still holds a placeholder that publishing should have filled in. If the app works despite it, this is a warning.',
  quotes: true,
  causes: {
    fingerprint: { says: 'A fingerprint placeholder reached the served page', fix, advise },
    'import-map': { says: 'The import map was never filled in', fix, advise },
    preload: { says: 'The preload placeholder was never filled in', fix, advise: whereNoneIsFilled },
  },
  needs: { markup: pageMarkup },
  judge(site, { markup }) {
    const { references, placeholders } = markup;
    const cold = visitOf(site, 'cold');
    const stopsBoot = (url: string) => !!cold && (isLoaderUrl(url) ? failedToLoad(cold) : loaderNeverRan(cold));
    // One skipped publish step leaves all three kinds of placeholder, so only the most harmful kind is reported.
    const unfilled = references.filter(hasPlaceholder).map(({ url, written }): Hit<'fingerprint'> => ({
      cause: 'fingerprint',
      url,
      seen: written,
      stopsBoot: stopsBoot(url),
    }));
    if (unfilled.length > 0) return unfilled;
    if (placeholders.includes('import-map')) {
      const url = missingUrls(site).find(isDotnetScript);
      const broken = url !== undefined || (!cold && site.manifest.status === 'absent');
      return [
        {
          cause: 'import-map',
          url,
          seen: '<script type="importmap"> is empty',
          severity: broken ? 'error' : 'warning',
          stopsBoot: broken,
        },
      ];
    }
    return placeholders.includes('preload')
      ? [{ cause: 'preload', seen: '<link rel="preload" id="webassembly"> has no href', severity: 'warning' }]
      : [];
  },
});
