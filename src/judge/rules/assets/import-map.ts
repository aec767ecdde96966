import { releaseLacks } from '../../../dotnet/features.js';
import { pageFileOf } from '../../../dotnet/project-files.js';
import { visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import { unique } from '../../../util/lists.js';
import { fileNameOf } from '../../../util/url.js';
import { missingUrls } from '../boot/failed-requests.js';
import { ASTRAY } from '../causality.js';
import { diagnose, isAbsent } from '../integrity/diagnose.js';
import { isThirdParty } from '../integrity/file-facts.js';
import { sweptFiles } from '../needs.js';
import { defineRule, type Hit, notApplicable } from '../rule.js';

/** The hit for a page with no import map, where the runtime's script exists under a fingerprint alone. */
function lostMap(site: Site): Hit<Cause> | undefined {
  const url = missingUrls(site).find((each) => fileNameOf(each) === 'dotnet.js');
  const known = [
    ...(site.markup?.references ?? []),
    ...site.files,
    ...site.probes.filter(({ status }) => status === 200),
  ];
  const isFingerprintedLoader = (each: string) =>
    /^(dotnet|blazor\.web(assembly)?)\.[a-z0-9]{10}\.js$/.test(fileNameOf(each));
  // An empty map is a placeholder, which boot/placeholder reports.
  if (
    !url ||
    site.markup?.placeholders.includes('import-map') ||
    !known.some((each) => isFingerprintedLoader(each.url))
  )
    return undefined;
  return {
    cause: 'absent',
    url,
    seen: 'this publish has it under a fingerprint, which only the import map tells',
    stopsBoot: true,
  };
}

type Cause = 'absent' | 'missing-target' | 'integrity' | 'bypassed';

export const importMap = defineRule({
  id: 'assets/import-map',
  severity: 'error',
  blames: { aspect: 'status' },
  about:
    'The page lacks the import map that it needs, or the map points to a file that is missing or has another hash, or a module bypassed the map.',
  follows: [...ASTRAY, 'assets/initializer'],
  causes: {
    absent: {
      says: 'The page has no import map, so the loader asks for a file that no publish writes',
      fix: 'Put the import map back into the <head> of the page, before any module script, and publish again.',
      advise: ({ site: { app } }) => ({
        fix: `Put this into the <head> of ${pageFileOf(app)}, before any module script, and publish again:`,
        snippet: app.kind === 'blazor-web' ? '<ImportMap />' : '<script type="importmap"></script>',
      }),
    },
    'missing-target': {
      says: 'The import map points to a file that is not served',
      fix: 'Deploy index.html and the fingerprinted scripts of the same publish together.',
    },
    integrity: {
      says: "A module does not match the import map's hash",
      fix: 'Do not edit or bundle scripts after publishing, and deploy the page and its scripts from the same publish.',
    },
    bypassed: {
      says: 'A module was loaded by its name without the fingerprint, which bypasses the import map',
      fix: 'Import it from a module, or write its tag with the fingerprint (@Assets["…"] or #[.{fingerprint}]). The map must come before any module script.',
      advise({ site: { app } }) {
        const fingerprint =
          app.kind === 'blazor-web'
            ? '@Assets["…"]'
            : !releaseLacks(app, 'html-placeholders') && app.kind !== 'blazor-server' && '#[.{fingerprint}]';
        return `Import it from a module, or write its tag with ${fingerprint || 'the address that the map has for it'}. The map must come before any module script.`;
      },
    },
  },
  needs: { files: sweptFiles },
  judge(site) {
    const imports = site.markup?.importMap.imports ?? {};
    const targets = new Set(Object.values(imports));
    const lost = targets.size === 0 && lostMap(site);
    if (targets.size === 0) return lost ? [lost] : notApplicable('the page has no import map');
    const broken = [...diagnose(site)].flatMap(([file, diagnosis]): Hit<Cause>[] => {
      if (!targets.has(file.url) || isThirdParty(file, site)) return [];
      if (isAbsent(diagnosis))
        return [{ cause: 'missing-target', url: file.url, seen: diagnosis.seen, stopsBoot: diagnosis.stopsBoot }];
      // Where the cause is known, integrity/mismatch names it.
      if (
        diagnosis.state !== 'mismatch' ||
        !['unknown', 'edited'].includes(diagnosis.cause) ||
        !diagnosis.broken.some(({ by, enforced }) => by === 'import-map' && enforced)
      )
        return [];
      const { seen, expected, actual, diff, stopsBoot } = diagnosis;
      return [{ cause: 'integrity', url: file.url, seen, expected, actual, diff, stopsBoot }];
    });
    const classic = site.markup?.references
      .filter(({ role, module }) => role === 'script' && !module)
      .map(({ url }) => url);
    const loaded = unique(
      visitOf(site, 'cold')
        ?.requests.filter(({ type, by, status }) => type === 'script' && by === 'page' && status === 200)
        .map(({ url }) => url),
    );
    const bypassed = loaded
      .filter((url) => imports[url] && imports[url] !== url && !classic?.includes(url))
      .map((url): Hit<Cause> => ({
        cause: 'bypassed',
        url,
        seen: `the map has ${fileNameOf(imports[url] ?? '')} for it`,
        severity: 'warning',
      }));
    return [...broken, ...bypassed];
  },
});
