import type { App } from '../model/run.js';
import type { ManifestState, Markup } from '../model/site.js';
import type { Visit } from '../model/visit.js';
import { isBlazorScript, isDotnetScript } from './names.js';

export function identifyApp(markup: Markup | null, manifest: ManifestState, visits: Visit[]): App {
  const urls = [...(markup?.references ?? []), ...visits.flatMap((visit) => visit.requests)].map(({ url }) => url);
  const blazor = urls.some(isBlazorScript) || visits.some((visit) => visit.page.blazor);
  const dotnet =
    manifest.status !== 'absent' || urls.some(isDotnetScript) || visits.some(({ boot }) => boot.runtimeMs !== null);
  const running = visits.find(({ page }) => page.runtimeVersion)?.page.runtimeVersion?.match(/^\d+/)?.[0];
  return {
    kind: blazor ? 'blazor-wasm' : dotnet ? 'dotnet-wasm' : 'unknown',
    release: running ?? (manifest.status === 'read' ? manifest.release : null),
  };
}
