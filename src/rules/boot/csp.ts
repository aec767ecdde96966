import { inlineScriptHashIn, violationOf } from '../../browser/chromium/error-texts.js';
import { LOADER_SCRIPT_HASH } from '../../dotnet/hashes.js';
import { isLoaderUrl } from '../../dotnet/names.js';
import { documentOf, hasBooted } from '../../evidence/requests.js';
import type { BrowserIssue } from '../../model/visit.js';
import { unique } from '../../util/lists.js';
import { coldVisit, recorded } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';
import { failedLoaderUrls } from './failed-requests.js';

type Cause = 'wasm-eval' | 'eval' | 'import-map' | 'inline-script' | 'loader-script' | 'blocked-url';

export const csp = defineRule({
  id: 'boot/csp',
  severity: 'error',
  about:
    'The Content Security Policy forbids something that the boot needs. Where the app boots anyway, this is a warning.',
  quotes: true,
  causes: {
    'wasm-eval': {
      says: 'The Content Security Policy forbids WebAssembly',
      fix: "Add 'wasm-unsafe-eval' to script-src; up to .NET 7, 'unsafe-eval'.",
    },
    eval: {
      says: 'The Content Security Policy forbids eval',
      fix: "Up to .NET 7 the runtime needs 'unsafe-eval' in script-src. On later releases, find the script that uses it.",
    },
    'import-map': {
      says: 'The Content Security Policy refuses the inline import map',
      fix: "Add the map's hash, which changes with each publish, or a nonce to script-src. WebAssembly needs 'wasm-unsafe-eval' there too.",
    },
    'inline-script': {
      says: 'The Content Security Policy refuses an inline script',
      fix: 'Move the script into a file, or add its hash or a nonce to script-src.',
    },
    'loader-script': {
      says: "The Content Security Policy refuses the inline script that Blazor's loader adds",
      fix: "Up to .NET 6 the loader can't start without it. Add its hash to script-src, and 'unsafe-eval', which these runtimes need too:",
      snippet: `'${LOADER_SCRIPT_HASH}' 'unsafe-eval'`,
    },
    'blocked-url': {
      says: 'The Content Security Policy blocks a boot file',
      fix: 'Add its origin to script-src and connect-src.',
    },
  },
  needs: { cold: coldVisit, issues: recorded('issues') },
  judge(site, { cold }) {
    const policy = documentOf(cold)?.responseHeaders['content-security-policy'] ?? 'set in a <meta> element';
    const hashes = unique(cold.messages.flatMap(({ text }) => inlineScriptHashIn(text) ?? []));
    const lost = failedLoaderUrls(cold);
    const mapped = lost.filter((url) => site.markup?.importMap.imports[url]);
    const started = cold.requests.some(({ url, type }) => type === 'fetch' && isLoaderUrl(url));

    function causeOf(issue: BrowserIssue): [Cause, stopsBoot: boolean] | undefined {
      const { directive = '', url, source } = issue;
      const violation = violationOf(issue);
      const byLoader = source !== undefined && isLoaderUrl(source);
      if (violation === 'wasm-eval') return ['wasm-eval', true];
      if (violation === 'eval') return ['eval', byLoader || !!cold.boot.reason?.match(/eval/i)];
      if (violation === 'url') return url && isLoaderUrl(url) ? ['blocked-url', true] : undefined;
      if (violation !== 'inline' || !/^script-src(-elem)?$/.test(directive)) return undefined;
      if (byLoader) return ['loader-script', true];
      return mapped.length > 0 ? ['import-map', true] : ['inline-script', !started && lost.length === 0];
    }

    return cold.issues.flatMap((issue): Hit<Cause>[] => {
      const [cause, decisive] = causeOf(issue) ?? [];
      if (!cause) return [];
      const stopsBoot = !!decisive && !hasBooted(cold);
      const wanted =
        ['import-map', 'inline-script'].includes(cause) && hashes.length > 0
          ? `${hashes.join(' ')} must be allowed by `
          : '';
      const hit = {
        cause,
        seen: `${wanted}${issue.directive} in "${policy}"`,
        stopsBoot,
        severity: stopsBoot ? 'error' : 'warning',
      } as const;
      return cause === 'import-map' ? mapped.map((url) => ({ ...hit, url })) : [{ ...hit, url: issue.url }];
    });
  },
});
