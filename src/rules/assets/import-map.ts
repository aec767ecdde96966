import { visitOf } from '../../evidence/requests.js';
import { unique } from '../../util/lists.js';
import { fileNameOf } from '../../util/url.js';
import { describesStaleBuild, diagnose, isAbsent } from '../integrity/diagnose.js';
import { isThirdParty } from '../integrity/file-facts.js';
import { sweptFiles } from '../needs.js';
import { defineRule, notApplicable, type Hit } from '../rule.js';

type Cause = 'missing-target' | 'integrity' | 'bypassed';

export const importMap = defineRule({
  id: 'assets/import-map',
  severity: 'error',
  about:
    "The page's import map points to a file that is missing or has another hash, or a module was loaded around the map.",
  follows: 'url',
  causes: {
    'missing-target': {
      says: 'The import map points to a file that is not served',
      fix: 'Deploy index.html and the fingerprinted scripts of the same publish together.',
    },
    integrity: {
      says: "A module does not match the import map's hash",
      fix: 'Do not edit or bundle scripts after publishing, and deploy the page and its scripts from the same publish.',
    },
    bypassed: {
      says: 'A module was loaded by its plain name, around the import map',
      fix: 'Import it from a module, or write its tag with the fingerprint (@Assets["…"] or #[.{fingerprint}]). The map must come before any module script.',
    },
  },
  needs: { files: sweptFiles },
  judge(site) {
    const imports = site.markup?.importMap.imports ?? {};
    const targets = new Set(Object.values(imports));
    if (targets.size === 0) return notApplicable('the page has no import map');
    const broken = [...diagnose(site)].flatMap(([file, diagnosis]): Hit<Cause>[] => {
      if (!targets.has(file.url) || isThirdParty(file, site) || describesStaleBuild(site)) return [];
      if (isAbsent(diagnosis))
        return [{ cause: 'missing-target', url: file.url, seen: diagnosis.seen, stopsBoot: diagnosis.stopsBoot }];
      // Where the cause is known, integrity/mismatch names it.
      if (
        diagnosis.state !== 'mismatch' ||
        diagnosis.cause !== 'unknown' ||
        !diagnosis.broken.some(({ by, enforced }) => by === 'import-map' && enforced)
      )
        return [];
      const { seen, expected, actual, stopsBoot } = diagnosis;
      return [{ cause: 'integrity', url: file.url, seen, expected, actual, stopsBoot }];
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
