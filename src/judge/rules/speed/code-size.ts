import { releaseHas } from '../../../dotnet/features.js';
import { assemblyNameOf } from '../../../dotnet/project-files.js';
import { isStockRuntime, RUNTIME_SHARE } from '../../../dotnet/sizes.js';
import { ANY_WORKLOAD, installWorkload } from '../../../dotnet/workload.js';
import type { Site } from '../../../model/run.js';
import { firstFew } from '../../../util/format.js';
import type { Load, Download } from '../../speed/load.js';
import { defineRule } from '../rule.js';
import { hitsOf, largestFirst, shrunkTo, sizeOf, speedRule, downloadsOf, type Suggestion, without } from './advice.js';
import { isNeededAtStart } from './needed-at-start.js';

/** A smaller assembly is not worth the code that loads it. */
const LAZY_FROM_BYTES = 150_000;
const MOST_CANDIDATES = 5;

function relinking({ app, files }: Site, load: Load): Suggestion<'not-relinked'> | false {
  const runtime = downloadsOf(load, 'native').filter((download) => isStockRuntime(app.release, sizeOf(download)));
  const isInvariant = !files.some(({ kind }) => kind === 'icu');
  return (
    runtime.length > 0 && {
      cause: 'not-relinked',
      seen: isInvariant
        ? 'it holds the code for cultures, which this app has switched off'
        : 'it holds code that the app does not use',
      change: shrunkTo(isInvariant ? RUNTIME_SHARE.relinkedInvariant : RUNTIME_SHARE.relinked, runtime),
      estimated: true,
    }
  );
}

function lazyLoading(site: Site, load: Load): Suggestion<'lazy-candidate'> | false {
  const { app, manifest } = site;
  const main = manifest.status === 'read' ? manifest.mainAssembly : undefined;
  const isCandidate = (download: Download) =>
    download.role === 'bulk' &&
    !!download.file &&
    download.file.group !== 'framework' &&
    assemblyNameOf(download.file) !== main &&
    sizeOf(download) >= LAZY_FROM_BYTES &&
    !isNeededAtStart(download.file, site);
  const downloads = largestFirst(downloadsOf(load, 'assembly').filter(isCandidate)).slice(0, MOST_CANDIDATES);
  const names = downloads.map(({ file }) => file?.name.split('/').at(-1) ?? '');
  return (
    app.kind !== 'dotnet-wasm' &&
    releaseHas(app, 'lazy-loading') &&
    downloads.length > 0 && {
      cause: 'lazy-candidate',
      seen: firstFew(names),
      snippet: `<ItemGroup>\n${names.map((name) => `  <BlazorWebAssemblyLazyLoad Include="${name}" />\n`).join('')}</ItemGroup>`,
      change: without(downloads),
      estimated: true,
      isAChoice: true,
      downloads,
    }
  );
}

export const speedCodeSize = defineRule({
  ...speedRule,
  id: 'speed/code-size',
  about: 'A first visit waits for code that it may not need: parts of the runtime, and large assemblies.',
  causes: {
    'not-relinked': {
      says: 'The runtime was not relinked',
      fix: `Install ${ANY_WORKLOAD} where the app is published. A Release publish then relinks the runtime by itself.`,
      advise: ({ site }) => `To have a Release publish relink it, ${installWorkload(site.app)}.`,
    },
    'lazy-candidate': {
      says: 'Large assemblies are loaded before the first page',
      fix: "Mark those that neither Program.cs, the layout nor the first page uses, and load them with LazyAssemblyLoader in the router's OnNavigateAsync. The saving is for all of these:",
    },
  },
  judge: (site, { load }) =>
    hitsOf<'not-relinked' | 'lazy-candidate'>(load, [relinking(site, load), lazyLoading(site, load)]),
});
