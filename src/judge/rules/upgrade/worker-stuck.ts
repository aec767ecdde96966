import { ASSET_LIST_NAME } from '../../../dotnet/names.js';
import { describeCaching } from '../../../model/evidence/freshness.js';
import { fileNameOf } from '../../../util/url.js';
import { recorded } from '../needs.js';
import { defineRule, notApplicable } from '../rule.js';
import { afterDeploy, notAnUpgrade } from './returns.js';

export const workerStuck = defineRule({
  id: 'upgrade/worker-stuck',
  severity: 'error',
  blames: { aspect: 'cache-control' },
  about:
    'The new service worker fails or never takes over, so a returning visitor stays on the old build. Waiting until the old tabs close is normal.',
  quotes: true,
  causes: {
    'cached-asset-list': {
      says: "The new worker installs from the old build's asset list, which the HTTP cache supplies",
      fix: `Register with { updateViaCache: 'none' }, and send "Cache-Control: no-cache" for ${ASSET_LIST_NAME}. Neither rescues those who have the list cached, since they still run the old page; a new URL for the list in importScripts() does.`,
      advise: ({ host }) =>
        host === 'github-pages' &&
        "Register the worker with { updateViaCache: 'none' }. Until that page has reached them, visitors get an update ten minutes late.",
      remedy: 'caching',
    },
    'cached-install': {
      says: "The new worker fails to install, because the HTTP cache gives it the old build's files",
      fix: 'In service-worker.published.js, give the requests of the install this option. That rescues everyone, since browsers try again on each visit:',
      snippet: "cache: 'no-cache'",
    },
    'install-failed': {
      says: 'The new worker fails to install',
      fix: 'Fix what makes its install fail; the report has the console of those visits. That rescues everyone, since browsers try again on each visit.',
    },
    'never-updated': {
      says: 'The browser finds no new worker',
      fix: 'Keep service-worker.js at its URL and let its bytes change with each build. To retire a worker, deploy one there that unregisters itself: that rescues everyone.',
    },
    'never-took-over': {
      says: 'The new worker is installed, and the visitor still gets the old build',
      fix: "Check that its activate handler ends, and that it answers from its own cache and not from the old one's.",
    },
  },
  notApplicableIf: notAnUpgrade,
  needs: { found: afterDeploy, workers: recorded('service-workers') },
  judge(site, { found }) {
    const { worker } = found.upgrade;
    if (!worker) return notApplicable('the old build has no service worker');
    const last = found.returns.at(-1);
    if (!last?.files.some(({ ran, via, kept }) => ran === 'old' && via === 'service-worker' && !kept)) return [];
    const newer = found.returns.flatMap(({ visit }) => visit.workers).filter(({ id }) => id !== worker.id);
    const still = `after ${found.returns.length} visits the old build still runs`;
    const url = site.files.find(({ name }) => name === ASSET_LIST_NAME)?.url;
    if (worker.assetListKeptBy && url)
      return [{ cause: 'cached-asset-list', url, seen: `${ASSET_LIST_NAME} had ${worker.assetListKeptBy}; ${still}` }];
    const changed = new Set(last.files.filter(({ change }) => change === 'changed').map((file) => file.url));
    const cached = found.returns
      .flatMap(({ visit }) => visit.requests)
      .filter(
        (request) =>
          request.by === 'service-worker' &&
          request.type === 'fetch' &&
          request.source === 'http-cache' &&
          changed.has(request.url),
      );
    const isInstalled = newer.some(({ states }) => states.includes('installed'));
    if (!isInstalled && cached.length > 0)
      return cached.map(({ url, responseHeaders }) => ({
        cause: 'cached-install',
        url,
        seen: `${fileNameOf(url)} has ${describeCaching(responseHeaders)}; ${still}`,
        leadsTo: { urls: [url] },
      }));
    if (newer.length === 0) return [{ cause: 'never-updated', url: last.visit.workers[0]?.scriptUrl, seen: still }];
    return [
      {
        cause: isInstalled ? 'never-took-over' : 'install-failed',
        url: newer[0]?.scriptUrl,
        seen: still,
      },
    ];
  },
});
