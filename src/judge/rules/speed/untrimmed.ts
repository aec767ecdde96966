import { releaseLacks } from '../../../dotnet/features.js';
import { TRIMMED_FRAMEWORK, UNTRIMMED_FROM_BYTES } from '../../../dotnet/sizes.js';
import { formatBytes, plural } from '../../../util/format.js';
import { sum } from '../../../util/lists.js';
import { defineRule } from '../rule.js';
import { hitsOf, largestFirst, shrunkTo, sizeOf, speedRule, downloadsOf, without } from './advice.js';

const PUBLISH = 'Deploy what "dotnet publish -c Release" writes, and not the bin folder.';

export const speedUntrimmed = defineRule({
  ...speedRule,
  id: 'speed/untrimmed',
  about:
    'Visitors download all of .NET, a Debug build, or debugging symbols. The size of a trimmed framework is an estimate.',
  causes: {
    untrimmed: {
      says: 'The framework was not trimmed, so visitors download all of .NET',
      fix: `If the project, Directory.Build.props or the publish command has <PublishTrimmed>false</PublishTrimmed>, remove it. ${PUBLISH} Then check again, since code that uses reflection may need a TrimmerRootAssembly.`,
      advise: ({ site }) =>
        releaseLacks(site.app, 'trimmer') &&
        `Remove <BlazorWebAssemblyEnableLinking>false</BlazorWebAssemblyEnableLinking> from the project. ${PUBLISH}`,
    },
    'debug-build': { says: 'This is a Debug build, with all of .NET in it', fix: PUBLISH },
    symbols: {
      says: 'Visitors download debugging symbols',
      fix: `${PUBLISH} Remove WasmDebugLevel from the project, if it is set.`,
    },
  },
  judge({ manifest }, { load }) {
    const framework = largestFirst(downloadsOf(load, 'assembly').filter(({ file }) => file?.group === 'framework'));
    const symbols = downloadsOf(load, 'pdb');
    const size = sum(framework.map(sizeOf));
    const { trimmed, debugBuild } = manifest.status === 'read' ? manifest : {};
    const kept = framework.slice(0, TRIMMED_FRAMEWORK.files);
    const [shrink, drop] = [shrunkTo(TRIMMED_FRAMEWORK.bytes / sum(kept.map(sizeOf)), kept), without(framework)];
    return hitsOf(load, [
      !trimmed &&
        size >= UNTRIMMED_FROM_BYTES && {
          cause: debugBuild ? 'debug-build' : 'untrimmed',
          seen: `${framework.length} assemblies of ${formatBytes(size)}, where a trimmed app has about ${formatBytes(TRIMMED_FRAMEWORK.bytes)}`,
          change: (download) => shrink(download) || drop(download),
          estimated: true,
        },
      symbols.length > 0 && {
        cause: 'symbols',
        seen: plural(symbols.length, '.pdb file'),
        change: without(symbols),
        downloads: symbols,
      },
    ]);
  },
});
