import { failedBoot, LOADER, revalidated, sha, urlOf, visit } from '../../../model/evidence/evidence.samples.js';
import { cases } from '../cases.samples.js';

const version = (more) => ({
  name: LOADER,
  url: urlOf(LOADER),
  kind: 'loader',
  change: 'changed',
  ran: 'new',
  via: 'network',
  transferBytes: 1,
  ...more,
});
const KEPT = { ran: 'old', via: 'http-cache', kept: { by: 'Cache-Control: max-age=600', seconds: 600 } };
const BY_WORKER = version({ ran: 'old', via: 'service-worker' });

/** One return for each list of fates. */
const returning =
  (fates, bend = () => {}) =>
  ({ site }) => {
    const returns = fates.map((files) => ({ build: files.some(({ ran }) => ran === 'old') ? 'old' : 'new', files }));
    const visits = returns.map(() => visit('upgrade', [revalidated('')]));
    site.visits.splice(1, 1, ...visits);
    site.upgrade = { returns, redownloaded: [], lost: [] };
    bend(site.upgrade, visits.at(-1));
  };
const pwa = (upgrade) => (upgrade.worker = { id: '1' });

cases([
  ['a healthy update', returning([[version()]])],
  ['a kept script', returning([[version(KEPT)]]), 'error upgrade/stale cached-file'],
  ['a kept page', returning([[version({ ...KEPT, kind: 'page' })]]), 'error upgrade/stale cached-page'],
  [
    'a kept script and no boot',
    returning([[version(KEPT)]], (_, last) => (last.boot = failedBoot())),
    'error upgrade/failed cached-file',
  ],
  [
    'no boot, and nothing stale',
    returning([[version()]], (_, last) => (last.boot = failedBoot())),
    'error upgrade/failed unknown',
  ],
  [
    'a kept page and no boot',
    returning([[version({ ...KEPT, kind: 'page' })]], (_, last) => (last.boot = failedBoot())),
    'error upgrade/failed cached-page',
  ],
  [
    'a 304 for a file that changed',
    returning([[version({ ran: 'old', via: 'revalidated' })]]),
    'error upgrade/stale unknown',
  ],
  [
    'a new worker that serves the old cache',
    returning([[BY_WORKER], [BY_WORKER]], (upgrade, last) => {
      pwa(upgrade);
      last.workers = [{ id: '2', states: ['installed', 'activated'] }];
    }),
    'error upgrade/worker-stuck never-took-over',
  ],
  [
    'a file that is too young to be kept',
    returning([[version({ mayBeKept: 'no Cache-Control' })]]),
    'warning upgrade/stale heuristic',
  ],
  ['a worker that waits one visit', returning([[BY_WORKER], [version()]], pwa)],
  ['no new worker', returning([[BY_WORKER], [BY_WORKER]], pwa), 'error upgrade/worker-stuck never-updated'],
  [
    'a discarded worker',
    returning([[BY_WORKER]], (upgrade, last) => {
      pwa(upgrade);
      last.workers = [{ id: '2', states: ['redundant'] }];
    }),
    'error upgrade/worker-stuck install-failed',
  ],
  [
    'an old entry',
    returning([[version()]], (_, last) => last.cacheStorage[0].keys.push(`${urlOf('a.wasm')}.${sha('old')}`)),
    'warning upgrade/not-purged entries',
  ],
  [
    'a second download',
    returning([[version()]], ({ redownloaded }) => redownloaded.push({ url: urlOf('a.wasm'), bytes: 9 })),
    'warning upgrade/redownload unchanged',
  ],
  [
    'a lost lazy assembly',
    returning([[version()]], ({ lost }) => lost.push({ url: urlOf('a.wasm'), seen: '404' })),
    'warning upgrade/open-tab removed',
  ],
]);
