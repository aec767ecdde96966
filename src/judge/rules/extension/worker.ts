import { needsAPage } from '../../../engines/error-texts.js';
import { isLoaderUrl } from '../../../dotnet/names.js';
import { urlsIn } from '../../../util/url.js';
import { anyVisit } from '../needs.js';
import { defineRule } from '../rule.js';
import { notAnExtension } from './applies.js';

export const extensionWorker = defineRule({
  id: 'extension/worker',
  severity: 'error',
  about: "The extension's background worker logged an error as it started, or while the pages were visited.",
  quotes: true,
  causes: {
    runtime: {
      says: "The .NET runtime can't start in a background worker, which has no window and no import()",
      fix: 'Keep the worker in plain JavaScript. Run .NET in a page of the extension, such as an offscreen document (chrome.offscreen), and send it messages.',
    },
    error: { says: 'The background worker failed', fix: 'Fix the script; the evidence has its stack.' },
  },
  notApplicableIf: (site) =>
    notAnExtension(site) ||
    (site.visits.length > 0 && !site.extension?.worker && 'there is no background worker, or another page tells of it'),
  needs: { visits: anyVisit },
  judge({ extension }) {
    const { url, errors = [] } = extension?.worker ?? {};
    const ofRuntime = errors.filter((text) => needsAPage(text) && urlsIn(text).some(isLoaderUrl));
    return ofRuntime.length > 0
      ? ofRuntime.map((seen) => ({ cause: 'runtime' as const, url, seen }))
      : errors.map((seen) => ({ cause: 'error' as const, url, seen }));
  },
});
