import type { Markup } from '../model/site.js';
import type { LoadedText } from '../model/visit.js';
import { resolveUrl } from '../util/url.js';
import { findManifest } from './find-manifest.js';
import { isBlazorScript, isDotnetScript } from './names.js';

/** Follows the way that the loader would take to its manifest, for when no browser took it. */
export async function discoverManifest(
  markup: Markup,
  load: (url: string) => Promise<LoadedText | undefined>,
): Promise<LoadedText[]> {
  const named = markup.references.map(({ url }) => url);
  const at = (path: string, base: string) => {
    const url = resolveUrl(path, base) ?? base;
    return markup.importMap.imports[url] ?? url;
  };
  const blazorUrl = named.find(isBlazorScript);
  const blazor = blazorUrl === undefined ? undefined : await load(blazorUrl);
  const bootJson = at('_framework/blazor.boot.json', markup.baseUrl);
  // Up to .NET 7 Blazor's own script names the manifest. Asking in this order keeps an older build's leftovers out.
  if (blazor?.body.includes('_framework/blazor.boot.json')) return [await load(bootJson)].flatMap((text) => text ?? []);

  const places = [
    named.find(isDotnetScript),
    blazorUrl && at('dotnet.js', blazorUrl),
    at('_framework/dotnet.js', markup.baseUrl),
    at('dotnet.js', markup.baseUrl),
  ];
  for (const place of new Set(places)) {
    const dotnet = place ? await load(place) : undefined;
    if (!dotnet) continue;
    if (findManifest([dotnet], markup.baseUrl).manifest.status !== 'absent') return [dotnet];
    for (const name of ['dotnet.boot.js', 'blazor.boot.json', 'mono-config.json']) {
      const manifest = dotnet.body.includes(name) ? await load(at(name, dotnet.url)) : undefined;
      if (manifest) return [dotnet, manifest];
    }
    return [dotnet];
  }
  // Where the loader itself is missing, the manifest still tells whether the other files are there.
  const orphan = blazorUrl !== undefined && !blazor ? await load(bootJson) : undefined;
  return orphan ? [orphan] : [];
}
