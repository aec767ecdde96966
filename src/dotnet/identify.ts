import type { App } from '../model/run.js';
import type { ManifestState, Markup } from '../model/site.js';
import type { Visit } from '../model/visit.js';
import { isBlazorScript, isDotnetScript, isServerScript, isWebAppScript } from './names.js';
import { isVirtualOrigin, isWebViewScript } from './web-view.js';

export const NEWEST_RELEASE = 11;
export const isUnknownRelease = (release: string): boolean => Number(release) > NEWEST_RELEASE;

export const ENVIRONMENT_HEADER = 'blazor-environment';

/** From .NET 10 the manifest is part of a script, whose headers the loader can't see. */
export const readsEnvironmentHeader = (release: string): boolean => Number(release) < 10;

function kindOf(markup: Markup, manifest: ManifestState, visits: Visit[]): App['kind'] {
  const urls = [...markup.references, ...visits.flatMap((visit) => visit.requests)].map(({ url }) => url);
  if (urls.some(isWebViewScript) || isVirtualOrigin(markup.url)) return 'blazor-hybrid';
  if (urls.some(isWebAppScript)) return 'blazor-web';
  if (urls.some(isServerScript)) return 'blazor-server';
  if (urls.some(isBlazorScript) || visits.some((visit) => visit.document.blazor)) return 'blazor-wasm';
  return manifest.status !== 'absent' || urls.some(isDotnetScript) || visits.some(({ boot }) => boot.runtimeMs !== null)
    ? 'dotnet-wasm'
    : 'unknown';
}

/** Whether the page runs .NET in the browser, or may: the subject of most rules. */
export const usesWebAssembly = ({ kind, renderModes }: App): boolean =>
  kind !== 'blazor-server' &&
  kind !== 'blazor-hybrid' &&
  !(kind === 'blazor-web' && renderModes.length > 0 && renderModes.every((mode) => mode === 'server'));

export function identifyApp(markup: Markup, manifest: ManifestState, visits: Visit[]): App {
  const kind = kindOf(markup, manifest, visits);
  const read = manifest.status === 'read' ? manifest : undefined;
  const running = visits.find(({ document }) => document.runtimeVersion)?.document;
  const header =
    read && readsEnvironmentHeader(read.release)
      ? visits[0]?.requests.find(({ url }) => url === read.url)?.responseHeaders[ENVIRONMENT_HEADER]
      : undefined;
  const standalone = kind === 'blazor-wasm' || kind === 'dotnet-wasm';
  return {
    kind,
    release: running?.runtimeVersion?.match(/^\d+/)?.[0] ?? read?.release ?? null,
    renderModes: kind === 'blazor-wasm' ? ['webassembly'] : kind === 'blazor-server' ? ['server'] : markup.renderModes,
    environment:
      visits.find(({ document }) => document.environment)?.document.environment ??
      header ??
      read?.environment ??
      (read && standalone ? 'Production' : null),
    pwa: visits.some(({ workers }) => workers.length > 0),
  };
}
