import { isHashedBinary } from '../../../dotnet/boot-cache.js';
import { releaseLacks } from '../../../dotnet/features.js';
import { projectFileOf, resourceLoaderOf } from '../../../dotnet/project-files.js';
import { bootManifest } from '../needs.js';
import { defineRule } from '../rule.js';

const passTheHash = (loader: string): string =>
  `In ${loader}, return a URL, or pass the integrity argument on to fetch(). A page that unpacks files itself has to hash them itself.`;

export const notEnforced = defineRule({
  id: 'integrity/not-enforced',
  severity: 'warning',
  servedOnly: true,
  about:
    'The browser verifies none of the binaries. A half-finished deploy then gives odd crashes, which may be cached, in place of a clear error.',
  wasmOnly: true,
  causes: {
    'switched-off': {
      says: 'Integrity checking is switched off',
      fix: 'Remove <BlazorCacheBootResources>false</BlazorCacheBootResources> or disableIntegrityCheck, and fix the mismatch that it was meant to hide.',
      advise: ({ site }) =>
        releaseLacks(site.app, 'runtime-loader')
          ? `Remove <BlazorCacheBootResources>false</BlazorCacheBootResources> from ${projectFileOf(site)}, and publish again.`
          : 'Remove disableIntegrityCheck from the boot manifest, or from the step that puts it there.',
    },
    'early-manifest': {
      says: 'This early .NET 10 manifest lists hashes under a key that its loader does not read',
      fix: 'Publish with a current .NET 10 SDK.',
    },
    'custom-loader': {
      says: 'The app fetches its binaries without their hashes',
      fix: passTheHash('loadBootResource'),
      advise: ({ site }) => passTheHash(resourceLoaderOf(site.app)),
    },
  },
  needs: { manifest: bootManifest },
  judge({ files }, { manifest }) {
    const assemblies = files.filter((file) => file.kind === 'assembly' && isHashedBinary(file));
    if (assemblies.some(({ claims }) => claims.some(({ by, enforced }) => by === 'manifest' && enforced))) return [];
    return [
      { cause: manifest.unenforced ?? 'custom-loader', seen: `none of the ${assemblies.length} assemblies is checked` },
    ];
  },
});
