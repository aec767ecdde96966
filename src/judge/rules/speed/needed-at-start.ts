import { assemblyNameOf } from '../../../dotnet/project-files.js';
import { routeMatches } from '../../../dotnet/routes.js';
import { visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { SiteFile } from '../../../model/site.js';
import { pathBelow, pathOf } from '../../../util/url.js';

/** The packages whose files the first page names, or loads until it has settled. */
function packagesOfFirstPage(site: Site): string[] {
  const cold = visitOf(site, 'cold');
  const settledMs = cold?.boot.settledMs ?? Infinity;
  const used = [
    ...(site.markup?.references ?? []),
    ...site.files.filter(({ kind }) => kind === 'initializer'),
    ...(cold?.requests.filter(({ by, startMs }) => by === 'page' && startMs <= settledMs) ?? []),
  ];
  // The SDK imports the scoped CSS of every library into the app's style, whether a page uses it or not.
  return used
    .filter(({ url }) => !pathOf(url).endsWith('.bundle.scp.css'))
    .flatMap(({ url }) => /\/_content\/([^/]+)\//.exec(pathOf(url))?.[1]?.toLowerCase() ?? []);
}

/** Whether the first page visibly needs an assembly, which would break if that were loaded lazily. */
export function isNeededAtStart(file: SiteFile, site: Site): boolean {
  const cold = visitOf(site, 'cold');
  const path = (cold && pathBelow(cold.document.baseUri, cold.finalUrl)) ?? '';
  const routing = file.answers[0]?.body?.routing;
  if (routing && (routing.hasRouter || routing.routes.some((route) => routeMatches(route, path)))) return true;
  // A vendor's package often has another name than its assemblies, as Telerik.UI.for.Blazor has Telerik.Blazor.
  const keyOf = (name: string) => (file.group === 'libraries' ? name.split('.')[0] : name);
  return packagesOfFirstPage(site)
    .map(keyOf)
    .includes(keyOf(assemblyNameOf(file).toLowerCase()));
}
