// Requests that are made only after something has gone wrong, to tell its causes apart.
import { kindOfBody } from '../../dotnet/formats.js';
import { frameworkScripts } from '../../dotnet/known-errors.js';
import { didNotLoad } from '../../dotnet/loads.js';
import { isMissingFunction } from '../../dotnet/messages.js';
import { isDotnetScript, isLoaderUrl, kindByName } from '../../dotnet/names.js';
import { definesGlobal, globalOf } from '../../dotnet/scripts.js';
import { isMissing } from '../../model/evidence/files.js';
import { hasBooted } from '../../model/evidence/requests.js';
import type { SweptSite } from '../../model/run.js';
import type { Markup, SweptFile } from '../../model/site.js';
import type { Visit } from '../../model/visit.js';
import { unique } from '../../util/lists.js';
import { dotless, looksLikeSignIn, movedInto, urlOfPath } from '../../util/url.js';
import { textFrom, type FileSource } from '../sources/file-source.js';

const MOST_FOLLOW_UPS = 20;
const MOST_SCRIPTS_READ = 300;

/** If `/users/a.b` did not boot, `/users/a-b` is fetched. That tells a host with no fallback from one that skips dotted paths. */
const dotlessRoutes = (visits: Visit[]): string[] =>
  visits
    .filter((visit) => visit.kind === 'route' && !hasBooted(visit) && dotless(visit.url) !== visit.url)
    .map(({ url }) => dotless(url));

/** Where the pages outside its base that the app sent visitors to would be, inside it. */
const landingsInsideBase = (visits: Visit[], { baseUrl }: Markup): string[] =>
  unique(
    visits.flatMap(
      ({ landing }) => (landing && !looksLikeSignIn(landing.url) && movedInto(baseUrl, landing.url)) || [],
    ),
  );

/** Where the files that were not found outside the app's base would be, inside it. */
const placesInsideBase = (visits: Visit[], { baseUrl }: Markup): string[] =>
  visits
    .flatMap(({ requests }) => requests)
    .filter((request) => request.type !== 'document' && !request.fromDotnet && didNotLoad(request))
    .flatMap(({ url }) => movedInto(baseUrl, url) ?? []);

/** If the loader was not found under its plain name, the folder may have dotnet.js under a fingerprint. */
function fingerprintedRuntime(files: SweptFile[], { baseUrl }: Markup, knownPaths: string[]): string[] {
  const isLost = files.some((file) => file.kind === 'loader' && isMissing(file));
  return isLost ? knownPaths.map((path) => urlOfPath(baseUrl, path)).filter(isDotnetScript) : [];
}

export async function askFollowUps(
  source: FileSource,
  { visits, markup, files, knownPaths }: Gathering,
): Promise<SweptSite['probes']> {
  const probes: SweptSite['probes'] = [];
  for (const url of [...dotlessRoutes(visits), ...landingsInsideBase(visits, markup)])
    probes.push({ url, status: (await source.fetch({ url, accept: 'br', isPage: true })).answer.status });
  const elsewhere = unique([...fingerprintedRuntime(files, markup, knownPaths), ...placesInsideBase(visits, markup)]);
  for (const url of elsewhere.slice(0, MOST_FOLLOW_UPS)) {
    const { answer, bytes } = await source.fetch({ url, accept: 'br' });
    // A host's fallback page means that it has no such file.
    probes.push({ url, status: kindOfBody(bytes) === 'html' ? 404 : answer.status });
  }
  return probes;
}

export interface Gathering {
  visits: Visit[];
  markup: Markup;
  files: SweptFile[];
  /** The site's paths on disk, where there is a folder to look at. */
  knownPaths: string[];
}

/** Reads the site's scripts, loaded or not, for the JavaScript functions that .NET called in vain. */
export async function findDefinitions(
  source: FileSource,
  { visits, markup, files, knownPaths }: Gathering,
): Promise<SweptSite['definitions']> {
  const names = unique(
    visits.flatMap(({ interop }) =>
      interop.filter(({ text }) => isMissingFunction(text)).map(({ name }) => globalOf(name)),
    ),
  );
  if (names.length === 0) return undefined;
  const paths = [...frameworkScripts.filter(({ root }) => names.includes(root)).map(({ path }) => path), ...knownPaths];
  const scripts = unique([
    ...paths.map((path) => urlOfPath(markup.baseUrl, path)),
    ...files.map(({ url }) => url),
  ]).filter((url) => kindByName(url) === 'script' && !isLoaderUrl(url) && !url.endsWith('.razor.js'));
  const definitions = names.map((name) => ({ name, urls: [] as string[] }));
  for (const url of scripts.slice(0, MOST_SCRIPTS_READ)) {
    const text = (await textFrom(source, url))?.body.toString() ?? '';
    for (const { name, urls } of definitions) if (definesGlobal(text, name)) urls.push(url);
  }
  return definitions;
}
