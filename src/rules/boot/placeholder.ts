import { hasPlaceholder, isDotnetScript } from '../../dotnet/names.js';
import { hasBooted, visitOf } from '../../evidence/requests.js';
import { pageMarkup } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { missingUrls } from './failed-requests.js';

const fix =
  'Deploy the index.html that "dotnet publish" wrote, not the one from the sources. Set <OverrideHtmlAssetPlaceholders>true</OverrideHtmlAssetPlaceholders> in the project that holds it; where the SDK does not fill them in, as in a hosted app, remove the placeholders.';

export const placeholder = defineRule({
  id: 'boot/placeholder',
  severity: 'error',
  about:
    'The page still holds a placeholder that publishing should have filled in. Where nothing breaks over it, this is a warning.',
  quotes: true,
  causes: {
    fingerprint: { says: 'A fingerprint placeholder reached the served page', fix },
    'import-map': { says: 'The import map was never filled in', fix },
    preload: { says: 'The preload placeholder was never filled in', fix },
  },
  needs: { markup: pageMarkup },
  judge(site, { markup }) {
    const { references, placeholders } = markup;
    const cold = visitOf(site, 'cold');
    const stopsBoot = !hasBooted(cold);
    // One skipped publish step leaves all three kinds of placeholder, so only the most harmful kind is reported.
    const unfilled = references
      .filter(hasPlaceholder)
      .map(({ url, written }): Hit<'fingerprint'> => ({ cause: 'fingerprint', url, seen: written, stopsBoot }));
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
