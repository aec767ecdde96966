import { crashesOf } from '../src/dotnet/crashes.js';
import { renderModeNames } from '../src/dotnet/render-modes.js';
import type { OldestBrowsers } from '../src/model/browsers.js';
import { hasBooted, isSample } from '../src/model/evidence/requests.js';
import type { Evidence, Finding, Saving } from '../src/model/finding.js';
import type { App, Deployment, Run, Site } from '../src/model/run.js';
import { underProfile } from '../src/model/throttling.js';
import type { Ending, Visit } from '../src/model/visit.js';
import { formatBytes, formatMs, plural } from '../src/util/format.js';
import { groupBy } from '../src/util/lists.js';
import { printable, withoutCommands } from '../src/util/printable.js';
import { pathOf } from '../src/util/url.js';

const kinds: Record<App['kind'], string> = {
  'blazor-wasm': 'Blazor WebAssembly',
  'blazor-web': 'Blazor Web App',
  'blazor-server': 'Blazor Server',
  'blazor-hybrid': 'Blazor Hybrid',
  'dotnet-wasm': 'WebAssembly without Blazor',
  unknown: 'No .NET app recognised',
};

export function describeApp({ kind, release, renderModes, environment, pwa }: App): string {
  const mode =
    kind === 'blazor-web' &&
    (renderModes.length > 0 ? `${renderModes.map((each) => renderModeNames[each]).join(' and ')} mode` : 'static page');
  return [kinds[kind], release && `.NET ${release}`, mode, pwa && 'PWA', environment].filter(Boolean).join(', ');
}

export const failedAfterRender = (visit: Visit): boolean => hasBooted(visit) && crashesOf(visit).length > 0;

const endingLabels: Record<Ending['kind'], string | undefined> = {
  app: undefined,
  'static-page': 'static page',
  'sign-in': 'sign-in page',
  outside: 'page outside the app',
  'error-page': 'error page',
  unknown: 'unknown',
};

export function describeBoot(visit: Visit, { kind }: App): string {
  const { outcome, mode, failure } = visit.boot;
  const label = visit.ending && endingLabels[visit.ending.kind];
  if (outcome !== 'ready') return ((failure === 'no-app' || failure === 'static-page') && label) || outcome;
  const booted = kind === 'blazor-web' && mode ? `${outcome} (${renderModeNames[mode]})` : outcome;
  const then = failedAfterRender(visit) ? 'failed' : label;
  return then ? `${booted}, then ${then}` : booted;
}

export function describeVisit(visit: Visit, { upgrade, visits, webView, extension }: Site): string {
  if (isSample(visit)) return `${visit.kind} ${underProfile(visit.profile)}, sample ${visit.sample}`;
  if (webView) return webView.reloaded && visit.kind === 'cold' ? 'reload' : 'as found';
  if (extension) return extension.role;
  if (visit.kind === 'route') return pathOf(visit.url);
  if (visit.kind === 'host-route') return `${pathOf(visit.url)} with worker`;
  if (!upgrade) return visit.kind;
  return visit.kind === 'cold' ? 'first-time' : `return ${visits.indexOf(visit)}`;
}

export const outcomeLabels = {
  verified: 'verified',
  mismatch: 'mismatch',
  unavailable: 'unavailable',
  'no-hash': 'no hash to check',
  'not-checked': 'not checked',
};

export function describeFiles({ files }: Site): string {
  const byOutcome: Map<string, unknown[]> = groupBy(files, ({ integrity }) => integrity.outcome);
  const counts = Object.entries(outcomeLabels).flatMap(([outcome, label]) =>
    byOutcome.has(outcome) ? [`${byOutcome.get(outcome)?.length} ${label}`] : [],
  );
  return `${counts.join(', ')}; the browser itself checks ${files.filter(({ integrity }) => integrity.enforced).length}`;
}

export function describeCounts({ findings, problems }: Pick<Run, 'findings' | 'problems'>): string {
  const count = (severity: string) => findings.filter((finding) => finding.severity === severity).length;
  const counts = [plural(count('error'), 'error'), plural(count('warning'), 'warning')];
  return [...counts, ...(problems.length > 0 ? [`${plural(problems.length, 'problem')} in the run itself`] : [])].join(
    ', ',
  );
}

export const findingsOf = (run: Run, site: Site): Finding[] =>
  run.findings.filter(({ deployment }) => deployment === site.name);

/** The fix without the snippet that it ends with. */
export const fixProse = ({ fix, snippet }: Finding): string =>
  snippet && fix.endsWith(snippet) ? fix.slice(0, -snippet.length).trim() : fix;

export { printable };

/** Text as one line that neither a terminal nor a CI runner obeys. */
export const inert = (line: string): string => withoutCommands(printable(line).replace(/\n/g, ' '));

export const oneLine = (text: string): string => inert(text).replace(/\s+/g, ' ').trim();

export const sourceLabels = {
  network: 'network',
  revalidated: '304',
  'http-cache': 'HTTP cache',
  'service-worker': 'service worker',
  'cache-storage': 'Cache Storage',
  failed: 'failed',
};

export const locationOf = ({ webView, project, server, folder, upstream, url }: Site): string =>
  webView?.location ?? project ?? folder ?? server?.folder ?? upstream ?? url;

export const withItsPath = ({ url, host = '', seen }: Evidence): string =>
  url && !seen.includes(url) && !seen.startsWith(`${pathOf(url)} `) ? `${host}${pathOf(url)}: ${seen}` : seen;

/** The hashes of a piece of evidence or, what tells more, the lines that differ. */
export function detailsOf({ expected, actual, diff }: Evidence): string[] {
  if (diff) return [`- ${diff.against}, + the file as it is served`, ...diff.lines];
  return [expected && `expected ${expected}`, actual && `actual   ${actual}`].flatMap((line) => line ?? []);
}

export const describeEvidence = (evidence: Evidence): string =>
  [withItsPath(evidence), ...detailsOf(evidence)].join('\n  ');

export function describeSaving({ bytes, ms, profile, visit, estimated }: Saving): string {
  const time = `${formatMs(ms)} of a ${visit === 'cold' ? 'first' : 'return'} visit on ${profile}`;
  return `${bytes >= 10_000 ? `${formatBytes(bytes)}, and ` : ''}${time} (${estimated ? 'an estimate' : 'modelled'})`;
}

export const describeModelled = ({ modelled = [] }: Deployment): string =>
  modelled.map(({ profile, readyMs }) => `${formatMs(readyMs)} on ${profile}`).join(', ');

export function describeOldestBrowsers({ chrome, firefox, safari }: OldestBrowsers): string {
  const since = (name: string, version: string | null) => (version ? `${name} ${version}` : `a future ${name}`);
  return `needs at least ${since('Chrome', chrome)}, ${since('Firefox', firefox)} or ${since('Safari', safari)}`;
}
