import { hasBooted } from '../../model/requests.js';
import { bootFailureOf } from '../boot/failed.js';
import { defineRule, isSkip } from '../rule.js';
import { keptCauses, keptFiles, returnsOf } from './returns.js';

export const upgradeFailed = defineRule({
  id: 'upgrade/failed',
  severity: 'error',
  about: "After the deploy a returning visitor can't boot, while a new one can.",
  causes: {
    ...keptCauses("can't boot"),
    unknown: {
      says: "A returning visitor can't boot",
      fix: 'No stale file was seen. Look at what else the old build left behind: local storage, IndexedDB, cookies, or a service worker that caches only part of the app.',
    },
  },
  judge(site) {
    const found = returnsOf(site);
    if (isSkip(found)) return found;
    const broken = found.returns.find(({ visit }) => !hasBooted(visit));
    if (!broken) return [];
    const kept = keptFiles(broken.files);
    const failure = bootFailureOf(broken.visit);
    const [{ cause } = { cause: 'unknown' as const }] = kept;
    return kept.length > 0
      ? [...kept, ...failure.slice(0, 1).map(({ seen }) => ({ cause, seen }))]
      : failure.map((hit) => ({ ...hit, cause }));
  },
});
