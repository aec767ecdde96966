import { violationOf } from '../../../engines/error-texts.js';
import { hasBooted } from '../../../model/evidence/requests.js';
import { fileNameOf, pathOf } from '../../../util/url.js';
import { failedLoaderUrls } from '../boot/failed-requests.js';
import { failedToLoad, loaderNeverRan } from '../boot/failure.js';
import { coldVisit, recorded } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { notAnExtension } from './applies.js';
import { POLICY_SNIPPET } from './refused.js';

type Cause = 'wasm-eval' | 'import-map' | 'inline-script' | 'remote-script' | 'eval';

const DEFAULT_POLICY = "script-src 'self'; object-src 'self'";

export const extensionPolicy = defineRule({
  id: 'extension/policy',
  severity: 'error',
  about:
    "An extension's Content Security Policy refuses something that its page needs. Only WebAssembly can be allowed.",
  quotes: true,
  causes: {
    'wasm-eval': {
      says: "The extension's policy forbids WebAssembly",
      fix: 'Write this in manifest.json:',
      snippet: POLICY_SNIPPET,
      advise: ({ site }) =>
        !!site.extension?.policy &&
        "Add 'wasm-unsafe-eval' to script-src, in content_security_policy.extension_pages of manifest.json.",
    },
    'import-map': {
      says: 'An extension may not have an inline import map, and the loader needs this one',
      fix: 'Remove OverrideHtmlAssetPlaceholders from the project. Remove the import map, the preload link and #[.{fingerprint}] from the page. Then publish into an empty folder.',
    },
    'inline-script': {
      says: 'An extension may not have an inline script',
      fix: 'Move the script into a file, and load that with <script src>.',
    },
    'remote-script': {
      says: 'An extension may not load a script from another host',
      fix: "Put a copy of the script into the extension's folder, and load that.",
    },
    eval: {
      says: 'An extension may not use eval',
      fix: 'Put the code into a function in a script file, and call that.',
    },
  },
  notApplicableIf: notAnExtension,
  needs: { cold: coldVisit, issues: recorded('issues') },
  judge({ extension, markup }, { cold }) {
    const policy = `"${extension?.policy ?? DEFAULT_POLICY}"`;
    const mapped = failedLoaderUrls(cold).filter((url) => markup?.importMap.imports[url]);
    return cold.issues.flatMap((issue): Hit<Cause>[] => {
      const { directive = '', url, source = '' } = issue;
      const violation = violationOf(issue);
      if (!violation || !/^script-src(-elem)?$/.test(directive)) return [];
      const hit = { seen: `${directive} in ${policy}`, stopsBoot: failedToLoad(cold) };
      if (violation === 'wasm-eval') return [{ ...hit, cause: 'wasm-eval' }];
      if (violation === 'url')
        return [
          {
            ...hit,
            cause: 'remote-script',
            url,
            seen: url ?? hit.seen,
            stopsBoot: loaderNeverRan(cold),
            leadsTo: { urls: [url ?? ''] },
          },
        ];
      // Libraries try eval to find out whether they may use it.
      if (violation === 'eval') return [{ cause: 'eval', seen: `in ${fileNameOf(source)}`, severity: 'warning' }];
      if (mapped.length > 0)
        return mapped.map((lost) => ({ ...hit, cause: 'import-map', url: lost, leadsTo: { urls: [lost] } }));
      return [
        {
          cause: 'inline-script',
          seen: `in ${pathOf(cold.finalUrl)}`,
          stopsBoot: loaderNeverRan(cold),
          severity: hasBooted(cold) ? 'warning' : 'error',
        },
      ];
    });
  },
});
