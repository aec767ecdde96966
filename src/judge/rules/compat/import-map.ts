import { didNotLoad } from '../../../dotnet/loads.js';
import { isDotnetScript, isLoaderUrl } from '../../../dotnet/names.js';
import { pageFileOf } from '../../../dotnet/project-files.js';
import { hasBooted, isInFirefox } from '../../../model/evidence/requests.js';
import { unique } from '../../../util/lists.js';
import { pageMarkup } from '../needs.js';
import { defineRule } from '../rule.js';

export const compatImportMap = defineRule({
  id: 'compat/import-map',
  severity: 'warning',
  about:
    'Firefox reads one import map, and only before any module. Chrome, Edge and Safari read them all. Where this stops the boot in Firefox, it is an error.',
  quotes: true,
  causes: {
    'module-first': {
      says: 'Firefox ignores the import map, since a module comes before it',
      fix: 'Move the import map above every module script and modulepreload link of the page.',
      advise: ({ site: { app } }) =>
        `In ${pageFileOf(app)}, move ${app.kind === 'blazor-web' ? '<ImportMap />' : 'the import map'} above every module script and modulepreload link.`,
    },
    'second-map': {
      says: 'Firefox ignores every import map but the first',
      fix: "Keep only .NET's import map, and import the other map's modules by their URLs.",
    },
  },
  needs: { markup: pageMarkup },
  judge({ visits: [first] }, { markup }) {
    const ignored = markup.ignoredImportMap;
    if (!ignored) return [];
    const refused = isInFirefox(first) ? first?.requests.filter(didNotLoad) : [];
    const urls = unique(refused?.map(({ url }) => url).filter((url) => ignored.names.includes(url)));
    const stopsBoot = urls.some(isLoaderUrl) && !hasBooted(first);
    const outcome = ignored.names.some(isDotnetScript) ? ', so the app does not start there' : '';
    const seen = `it comes after ${ignored.after}${outcome}`;
    return [{ cause: ignored.cause, seen, stopsBoot, severity: stopsBoot ? 'error' : 'warning', leadsTo: { urls } }];
  },
});
