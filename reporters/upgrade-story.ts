import type { Site } from '../src/model/run.js';
import type { CacheSnapshot, Visit } from '../src/model/visit.js';
import { formatAge, formatBytes, plural } from '../src/util/format.js';
import { sum } from '../src/util/lists.js';
import { failedAfterRender } from './wording.js';

export const buildLabels = { old: 'the old build', new: 'the new build', mixed: 'a mix of both builds' };

const describeCaches = (caches: CacheSnapshot[]): string =>
  caches.length === 0
    ? 'empty'
    : `${plural(sum(caches.map(({ keys }) => keys.length)), 'file')} in ${caches.map(({ name }) => name).join(', ')}`;

const stateLabels: Record<string, string | undefined> = {
  installing: 'installing',
  installed: 'waiting',
  activated: 'active',
  redundant: 'discarded',
};

function describeWorkers(visits: Visit[], oldId: string): string {
  const steps = visits.flatMap(({ workers }, index) => {
    const states = workers
      .filter(({ id }) => id !== oldId)
      .flatMap((life) => life.states.flatMap((state) => stateLabels[state] ?? []));
    return states.length > 0 ? [`${states.join(' → ')} on visit ${index + 1}`] : [];
  });
  return steps.join('; ') || 'none was found';
}

/** A redeploy in a few labelled lines, for every format. */
export function upgradeStory({ upgrade, visits }: Site): [label: string, text: string][] {
  if (!upgrade) return [];
  const returns = visits.filter(({ kind }) => kind === 'upgrade');
  const { newAfterVisits, staleSeconds, worker } = upgrade;
  const first = `${returns[0]?.boot.outcome === 'ready' && !failedAfterRender(returns[0]) ? 'ran' : 'failed on'} ${buildLabels[upgrade.returns[0]?.build ?? 'new']}`;
  const then =
    newAfterVisits === 1
      ? ''
      : newAfterVisits
        ? `; new on visit ${newAfterVisits}`
        : `; not new after ${plural(returns.length, 'visit')}`;
  const story: [string, string | false | undefined][] = [
    ['Returning visitor', first + then],
    ['Stale for', staleSeconds > 0 && `up to ${formatAge(staleSeconds)}, by the old headers`],
    [
      'Update cost',
      `${formatBytes(upgrade.downloadedBytes)} downloaded; ${formatBytes(upgrade.changedBytes)} really changed`,
    ],
    ['Cache Storage before', describeCaches(upgrade.cacheBefore)],
    ['Cache Storage after', describeCaches(returns.at(-1)?.cacheStorage ?? [])],
    ['New service worker', worker && describeWorkers(returns, worker.id)],
  ];
  return story.filter((line): line is [string, string] => !!line[1]);
}
