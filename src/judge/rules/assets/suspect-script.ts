// Which script should have defined a JavaScript function that .NET called in vain.
import { frameworkScripts } from '../../../dotnet/known-errors.js';
import { didNotLoad } from '../../../dotnet/loads.js';
import { isBlazorScript } from '../../../dotnet/names.js';
import { assembliesOf, assemblyNameOf, pageFileOf } from '../../../dotnet/project-files.js';
import { globalOf } from '../../../dotnet/scripts.js';
import type { Site } from '../../../model/run.js';
import type { InteropFailure, Visit } from '../../../model/visit.js';
import { fileNameOf, pathOf, relativeUrl, withoutQuery } from '../../../util/url.js';
import type { Advice, Case } from '../rule.js';

export const SUSPICIONS = {
  failed: 'did not load',
  late: "defines it, and comes after Blazor's script",
  loaded: 'seems to define it, and may be stale, have thrown, or load too late',
  unloaded: 'defines it, and the page does not load it',
};

export interface Suspect {
  url: string;
  state: keyof typeof SUSPICIONS;
}

export const isNamedLike = (url: string, root: string): boolean =>
  pathOf(url)
    .toLowerCase()
    .split(/[/._-]/)
    .some(
      (part) =>
        part.length > 3 &&
        (root.includes(part) || part.includes(root)) &&
        !/^(content|framework|blazor|dotnet)$/.test(part),
    );

function comesAfterLoader({ markup }: Site, url: string): boolean {
  const scripts = markup?.references.filter(({ role }) => role === 'script').map((tag) => tag.url) ?? [];
  return scripts.includes(url) && scripts.indexOf(url) > scripts.findIndex(isBlazorScript);
}

/** The framework's own script first, then the shortest address: a library's bundle lies above its parts. */
function definersOf(site: Site, root: string): string[] {
  const assemblies = assembliesOf(site).map(assemblyNameOf);
  const own = frameworkScripts.find((script) => script.root === root && assemblies.includes(script.assembly));
  const isOwn = (url: string) => Number(!!own && url.endsWith(own.path));
  return (site.definitions?.find(({ name }) => name === root)?.urls ?? []).toSorted(
    (a, b) => isOwn(b) - isOwn(a) || a.length - b.length,
  );
}

export function suspectFor(
  { name, mentionedIn = [] }: Pick<InteropFailure, 'name' | 'mentionedIn'>,
  visit: Visit,
  site: Site,
): Suspect | undefined {
  const root = globalOf(name);
  const scripts = visit.requests.filter(({ type, by }) => type === 'script' && by === 'page');
  const failed = scripts.filter(didNotLoad).map(({ url }) => url);
  const definers = definersOf(site, root);
  const asked = [
    ...mentionedIn,
    ...definers.filter((url) => scripts.some((script) => withoutQuery(script.url) === withoutQuery(url))),
  ];
  const suspects: [string | undefined, Suspect['state']][] = [
    [failed.find((url) => isNamedLike(url, root.toLowerCase())), 'failed'],
    [asked.find((url) => comesAfterLoader(site, url)), 'late'],
    [asked[0], 'loaded'],
    [definers[0], 'unloaded'],
    [failed[0], 'failed'],
  ];
  return suspects.flatMap(([url, state]) => (url ? [{ url, state }] : []))[0];
}

export function adviseOnScript({ site, facts: { functionName = '', script } }: Case): Advice | string | undefined {
  const visit = site.visits.find(({ interop }) => interop.some(({ name }) => name === functionName));
  const failure = visit?.interop.find(({ name }) => name === functionName);
  const state = visit && failure && suspectFor(failure, visit, site)?.state;
  if (!script || !site.markup) return undefined;
  if (state === 'late')
    return `In ${pageFileOf(site.app)}, move the tag of ${fileNameOf(script)} above Blazor's script.`;
  if (state === 'loaded')
    return `Check that ${fileNameOf(script)} defines ${functionName} on window, in that spelling, and runs without an error.`;
  if (state !== 'unloaded') return undefined;
  return {
    fix: `Add this to ${pageFileOf(site.app)}, above Blazor's script:`,
    snippet: `<script src="${relativeUrl(site.markup.baseUrl, script)}"></script>`,
  };
}
