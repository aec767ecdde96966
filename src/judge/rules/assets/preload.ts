import { releaseLacks } from '../../../dotnet/features.js';
import { didNotLoad } from '../../../dotnet/loads.js';
import { isDotnetScript, isLoaderUrl } from '../../../dotnet/names.js';
import { pageFileOf } from '../../../dotnet/project-files.js';
import { isUnusedPreloadLine } from '../../../engines/error-texts.js';
import { isInFirefox, reachedServer } from '../../../model/evidence/requests.js';
import { pathOf, resolveUrl } from '../../../util/url.js';
import { NOT_LOADED } from '../causality.js';
import { coldVisit, pageMarkup } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';

type Cause = 'wrong-root' | 'unused' | 'twice';

export const preload = defineRule({
  id: 'assets/preload',
  severity: 'warning',
  about:
    'A preloaded file costs a request, and does not speed up the boot. "Unused" is judged for the framework\'s files only.',
  follows: NOT_LOADED,
  causes: {
    'wrong-root': {
      says: 'A preload resolves against the wrong folder',
      fix: 'Put <base> before the preload links and before <ResourcePreloader />.',
      advise: ({ site: { app } }) =>
        (app.kind !== 'blazor-web' || releaseLacks(app, 'preloading')) &&
        `In ${pageFileOf(app)}, put <base> before the preload links.`,
    },
    unused: {
      says: 'A file is preloaded that the boot does not use',
      fix: 'Remove the link, or let the SDK write it: one written by hand goes stale with the next fingerprint.',
      advise: ({ site: { app } }) =>
        releaseLacks(app, 'preloading') && `Remove the link from ${pageFileOf(app)}, or correct its path.`,
    },
    twice: {
      says: 'A preloaded file is downloaded again',
      fix: 'Give the link the same "as", "crossorigin" and "integrity" as the request that uses the file.',
    },
  },
  notApplicableIf: ({ markup }) =>
    markup?.references.some(({ role }) => role === 'preload') === false && 'the page preloads nothing',
  needs: { markup: pageMarkup, cold: coldVisit },
  judge(site, { markup, cold }) {
    const preloads = markup.references.filter(({ role }) => role === 'preload');
    const { imports } = markup.importMap;
    const used = new Set(
      [
        ...markup.references.filter(({ role }) => role !== 'preload'),
        ...site.files.filter(({ need }) => need !== 'optional'),
      ].map(({ url }) => url),
    );

    return preloads.flatMap(({ url, written, beforeBase }): Hit<Cause>[] => {
      const requests = cold.requests.filter((request) => request.url === url && request.by === 'page');
      // Before <base>, a relative URL follows the address, so it is right at the root and wrong at any deep link.
      if (beforeBase && !/^(\/|https?:)/.test(written)) {
        return [
          {
            cause: 'wrong-root',
            url,
            seen:
              url === resolveUrl(written, markup.baseUrl)
                ? `"${written}" stands before <base>, so it misses from a deep link`
                : `"${written}" stands before <base>, and asks for ${pathOf(url)}`,
          },
        ];
      }
      const superseded =
        imports[url] !== undefined ||
        (isDotnetScript(url) && Object.values(imports).some((target) => isDotnetScript(target) && target !== url));
      const unused = requests.some(didNotLoad)
        ? !used.has(url) || superseded
        : isLoaderUrl(url) && (superseded || !used.has(url));
      if (unused)
        return [{ cause: 'unused', url, seen: requests.some(didNotLoad) ? 'it is not served' : 'nothing loads it' }];
      const complaint = cold.messages.find(({ text }) => text.includes(url) && isUnusedPreloadLine(text));
      // Firefox does not hand a preloaded script to an import, so there even the SDK's own tag asks twice.
      const twice = requests.filter(reachedServer).length > 1 && !(isInFirefox(cold) && requests[0]?.type === 'script');
      return twice
        ? [{ cause: 'twice', url, seen: complaint?.text ?? 'it reached the server twice on the cold visit' }]
        : [];
    });
  },
});
