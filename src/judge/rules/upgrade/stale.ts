import { hasBooted } from '../../../model/evidence/requests.js';
import { UNDELIVERED } from '../causality.js';
import { defineRule, type Hit } from '../rule.js';
import { afterDeploy, keptCauses, keptFiles, notAnUpgrade } from './returns.js';

export const upgradeStale = defineRule({
  id: 'upgrade/stale',
  severity: 'error',
  blames: { aspect: 'cache-control' },
  about:
    'After the deploy a returning visitor runs the old build, or old scripts or styles with new assemblies. One more visit on the old build is normal for a PWA.',
  follows: UNDELIVERED,
  causes: {
    ...keptCauses('runs old code'),
    heuristic: {
      says: 'Files that this deploy changes have no Cache-Control, and browsers will start to reuse them once they have been live for longer',
      fix: 'From then on, a deploy like this one leaves returning visitors on old code. Send "Cache-Control: no-cache" for files that keep their name.',
      remedy: 'caching',
    },
    unknown: {
      says: 'A returning visitor still runs files of the old build',
      fix: 'No header explains it. Look for a CDN or proxy that answers 304 for a file that has changed.',
    },
  },
  notApplicableIf: notAnUpgrade,
  needs: { found: afterDeploy },
  judge(_, { found }) {
    const booted = found.returns.filter(({ visit }) => hasBooted(visit));
    const kept = booted.flatMap(({ files }) => keptFiles(files));
    // What a service worker serves is for upgrade/worker-stuck to judge.
    if (kept.length > 0 || found.upgrade.worker) return kept;
    return booted
      .flatMap(({ files }) => files)
      .flatMap(({ url, ran, via, mayBeKept }): Hit<'unknown' | 'heuristic'>[] => {
        if (ran === 'old') return [{ cause: 'unknown', url, seen: `the old version came from ${via}` }];
        return mayBeKept ? [{ cause: 'heuristic', url, seen: mayBeKept, severity: 'warning' }] : [];
      });
  },
});
