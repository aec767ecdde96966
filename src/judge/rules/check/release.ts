import { isUnknownRelease, NEWEST_RELEASE, usesWebAssembly } from '../../../dotnet/identify.js';
import { need } from '../needs.js';
import { defineRule } from '../rule.js';

export const checkRelease = defineRule({
  id: 'check/release',
  severity: 'warning',
  about: 'The app runs on a release of .NET that came after this version of bootlens.',
  quotes: true,
  causes: {
    newer: {
      says: `This release is newer than bootlens knows, and was judged as .NET ${NEWEST_RELEASE}`,
      fix: 'Update bootlens. Until then, a finding may be wrong, and a fault that is new in this release is missed.',
    },
  },
  needs: { release: need('release', 'the release of .NET is not known', ({ app }) => app.release) },
  notApplicableIf: ({ app }) => !usesWebAssembly(app) && 'no runtime is sent to the browser',
  judge: (_, { release }) => (isUnknownRelease(release) ? [{ cause: 'newer', seen: `.NET ${release}` }] : []),
});
