import { digestFailureIn } from '../../../engines/error-texts.js';
import { didNotLoad } from '../../../dotnet/loads.js';
import { describeFailure } from '../../../model/evidence/requests.js';
import { wasActivated } from '../../../model/evidence/workers.js';
import { NOT_LOADED } from '../causality.js';
import { coldVisit, recorded } from '../needs.js';
import { defineRule, type Hit, notApplicable } from '../rule.js';

type Cause = 'asset' | 'script' | 'unfinished';

export const installFailed = defineRule({
  id: 'pwa/install-failed',
  severity: 'error',
  servedOnly: true,
  about:
    'The page works, but its service worker never installs: the app has no offline support, and shows no error. One bad file in its list is enough.',
  follows: NOT_LOADED,
  causes: {
    asset: {
      says: "The service worker can't install, because a file in its list is missing or has another hash",
      fix: 'Deploy the file as published. If the host never serves it (staticwebapp.config.json, web.config), exclude it in service-worker.published.js.',
    },
    script: {
      says: 'The service worker could not be registered, or threw',
      fix: 'Check that service-worker.js and service-worker-assets.js are served as JavaScript, beside index.html.',
    },
    unfinished: {
      says: 'The service worker did not finish installing',
      fix: 'Look for one of its requests that never ends, or raise --timeout.',
    },
  },
  needs: { cold: coldVisit, workers: recorded('service-workers') },
  judge(site, { cold }) {
    const { workerError } = cold;
    if (cold.workers.length === 0 && !workerError) return notApplicable('the page registers no service worker');
    // A second worker, for push messages say, may install while the app's own does not.
    const active = cold.workers.filter(wasActivated).map(({ scriptUrl }) => scriptUrl);
    const workers = cold.workers.filter(({ scriptUrl }) => !active.includes(scriptUrl));
    if (workers.length === 0 && active.length > 0) return [];
    const dead = workerError ?? workers.some(({ states }) => states.includes('redundant'));
    if (!dead)
      return cold.boot.outcome === 'ready'
        ? [{ cause: 'unfinished', url: workers[0]?.scriptUrl, seen: `it is still ${workers[0]?.states.at(-1)}` }]
        : [];

    // The install stops at the first bad file, which varies between visits. So the files are taken from the sweep,
    // which saw all.
    const swept = site.files
      .filter(({ claims, integrity: { outcome } }) =>
        claims.some(
          ({ by, enforced, precached }) =>
            by === 'service-worker' &&
            (outcome === 'unavailable' ? enforced || precached : outcome === 'mismatch' && enforced),
        ),
      )
      .map(({ url, integrity }): Hit<Cause> => ({ cause: 'asset', url, seen: integrity.outcome }));
    if (swept.length > 0) return swept;
    const refused = cold.messages
      .filter(({ by }) => by === 'service-worker')
      .flatMap(({ text }) => digestFailureIn(text) ?? []);
    const failed = cold.requests.filter((request) => request.by === 'service-worker' && didNotLoad(request));
    const seen = [
      ...refused.map(({ url, actual }): Hit<Cause> => ({ cause: 'asset', url, seen: `it hashed to ${actual}` })),
      ...failed.map((request): Hit<Cause> => ({
        cause: request.type === 'fetch' ? 'asset' : 'script',
        url: request.url,
        seen: describeFailure(request),
      })),
    ];
    return seen.length > 0
      ? seen
      : [{ cause: 'script', url: workers[0]?.scriptUrl, seen: workerError ?? workers[0]?.error ?? 'it was discarded' }];
  },
});
