import {
  browserNameOf,
  firstVersionWith,
  lacksFeature,
  listedBrowser,
  needsOfBuild,
  runningBrowser,
  type BrowserVersion,
  type BuildNeed,
} from '../../../dotnet/compat/support.js';
import { projectProperty } from '../../../dotnet/project-files.js';
import { ANY_WORKLOAD, installWorkload } from '../../../dotnet/workload.js';
import { browsersNamedBy, type Feature } from '../../../model/browsers.js';
import { byVersion, groupBy, uniqueBy } from '../../../util/lists.js';
import { fileNameOf } from '../../../util/url.js';
import { failedToLoad } from '../boot/failure.js';
import { need } from '../needs.js';
import { defineRule, type Case, type Hit } from '../rule.js';

function relinkedWithout(property: string) {
  const snippet = projectProperty(property, 'false');
  const fixWith = (install: string) =>
    `To run there, more slowly, ${install}, delete bin and obj, and publish with this:`;
  return {
    fix: fixWith(`install ${ANY_WORKLOAD}`),
    snippet,
    advise: ({ site }: Case) => ({ fix: fixWith(installWorkload(site.app)), snippet }),
  };
}

const causes = {
  simd: {
    says: 'The runtime needs WebAssembly SIMD, which a browser lacks',
    ...relinkedWithout('WasmEnableSIMD'),
  },
  exceptions: {
    says: 'The runtime needs WebAssembly exception handling, which a browser lacks',
    ...relinkedWithout('WasmEnableExceptionHandling'),
  },
  exnref: {
    says: 'The runtime needs the newer WebAssembly exception handling (exnref), which a browser lacks',
    fix: 'Target net10.0 for as long as that browser matters: its runtime uses the older kind.',
  },
  threads: {
    says: 'The runtime needs WebAssembly threads, which a browser lacks',
    fix: 'Remove WasmEnableThreads from the project.',
  },
  'import-map': {
    says: 'The loader is found through an import map, which a browser does not read',
    fix: 'Publish without fingerprints on the scripts. Remove OverrideHtmlAssetPlaceholders from the project, and the import map, the preload and "#[.{fingerprint}]" from index.html.',
    advise: ({ site }: Case) =>
      site.app.kind === 'blazor-web' && 'Remove <ImportMap /> and <ResourcePreloader /> from App.razor.',
  },
  'too-old': {
    says: "A browser is too old for this release's loader or runtime",
    fix: 'No setting lowers this need. Ask those visitors to update, or stay on an older release of .NET.',
  },
  'no-data': {
    says: 'bootlens has no data on some of the listed browsers, so they were not judged',
    fix: 'Try the app in them, or take them out of "browsers" with "not".',
  },
};
type Cause = keyof typeof causes;

const causeOf = (feature: Feature): Cause => (Object.hasOwn(causes, feature) ? (feature as Cause) : 'too-old');

function hitsFor(needs: BuildNeed[], browsers: BrowserVersion[]): Hit<Cause>[] {
  const oldest = [...groupBy(browsers, ({ id }) => id).values()].flatMap((all) =>
    all.sort((a, b) => byVersion(a.version, b.version)).slice(0, 1),
  );
  const gaps = oldest.flatMap((browser) => {
    const lacking = uniqueBy(needs, ({ feature }) => feature).filter(({ feature }) => lacksFeature(browser, feature));
    const firstOf = ({ feature }: BuildNeed) => firstVersionWith(feature, browser.id) ?? 'none';
    const [hardest] = lacking
      .filter(({ feature }) => causeOf(feature) === 'too-old')
      .sort((a, b) => byVersion(firstOf(b), firstOf(a)));
    // A slower runtime is no use to a version that could not read the loader anyway.
    const named = hardest
      ? [hardest, ...lacking.filter((each) => byVersion(firstOf(each), firstOf(hardest)) > 0)]
      : lacking;
    return named.map((each) => ({ ...each, browser, first: firstVersionWith(each.feature, browser.id) }));
  });
  return gaps.map(({ feature, url, browser: { id, version }, first }) => ({
    cause: causeOf(feature),
    url,
    seen: `${browserNameOf(id)} ${version} lacks ${feature} for ${fileNameOf(url)}, which ${first ? `came with ${first}` : 'no version has'}`,
  }));
}

export const compatBrowsers = defineRule({
  id: 'compat/browsers',
  severity: 'error',
  about:
    'A browser that the config\'s "browsers" names, or the one that ran the check, lacks something that the runtime or its loader needs.',
  quotes: true,
  wasmOnly: true,
  causes,
  notApplicableIf: ({ visits: [first] }, { browsers }) =>
    !browsers && !failedToLoad(first) && 'the config names no "browsers"',
  needs: { needs: need('features', 'the runtime or its loader could not be read', needsOfBuild) },
  judge({ visits: [first] }, { needs, browsers }): Hit<Cause>[] {
    const running = failedToLoad(first) && runningBrowser(first?.browser);
    const listed = browsers ? browsersNamedBy(browsers) : [];
    const unknown = listed.filter((entry) => !listedBrowser(entry) && !entry.endsWith(' TP'));
    return [
      ...hitsFor(needs, running ? [running] : []).map((hit) => ({ ...hit, stopsBoot: true })),
      ...hitsFor(
        needs,
        listed.flatMap((entry) => listedBrowser(entry) ?? []),
      ),
      ...(unknown.length > 0 ? [{ cause: 'no-data', seen: unknown.join(', '), severity: 'info' } as const] : []),
    ];
  },
});
