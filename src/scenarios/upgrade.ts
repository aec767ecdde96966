import type { Visitor } from '../browser/visitor.js';
import { costOf } from '../compare/fates.js';
import { kindOfBody } from '../dotnet/formats.js';
import { algorithmOf, satisfies } from '../dotnet/hashes.js';
import { ASSET_LIST_NAME } from '../dotnet/names.js';
import { BootlensError } from '../model/errors.js';
import { addressOf } from '../model/files.js';
import { describeCaching, freshnessOf } from '../model/freshness.js';
import type { Options } from '../model/options.js';
import type { Controls } from '../model/progress.js';
import { hasBooted } from '../model/requests.js';
import type { Run, Site } from '../model/run.js';
import type { Upgrade } from '../model/upgrade.js';
import { wasActivated } from '../model/workers.js';
import type { Fetcher } from '../sweep/fetcher.js';
import { coldVisit } from './check.js';
import { deployedStage } from './deployed-stage.js';
import { comeBack } from './returning.js';
import { RunBuilder } from './run-builder.js';
import type { Stage } from './stage.js';
import { survey, withFetcher } from './survey.js';
import { switchedStage } from './switched-stage.js';
import { targetsOf, type OpenTarget, type TargetInput } from './target.js';

async function firstVisit(run: RunBuilder, visitor: Visitor, target: OpenTarget): Promise<Site> {
  const cold = await coldVisit(run, visitor, target);
  return survey(run, target, { results: [cold], identity: await visitor.identity() });
}

/** Asks the new deployment for what an old tab has yet to load. */
async function lostFiles(fetcher: Fetcher, before: Site): Promise<Pick<Upgrade, 'lost' | 'unanswered'>> {
  const [cold] = before.visits;
  const had = new Set([
    ...(cold?.requests.map(({ url }) => url) ?? []),
    ...(cold?.cacheStorage.flatMap(({ keys }) => keys) ?? []),
  ]);
  const later = before.files.filter(
    ({ kind, need, integrity }) =>
      need === 'on-demand' && ['assembly', 'script'].includes(kind) && integrity.outcome !== 'unavailable',
  );
  const lost: Upgrade['lost'] = [];
  const unanswered: NonNullable<Upgrade['unanswered']> = [];
  for (const file of later.filter((each) => !had.has(addressOf(each)))) {
    const { url } = file;
    const claims = file.claims.filter(({ by, enforced }) => enforced && by !== 'service-worker');
    const { answer, bytes, hashes } = await fetcher.fetch({
      url: addressOf(file),
      accept: 'br',
      algorithms: claims.map(({ hash }) => algorithmOf(hash)),
    });
    const { status, error } = answer;
    // A host that is overloaded or out of reach has not said whether it has the file.
    if (error || status === null || status === 429 || status >= 500)
      unanswered.push({ url, error: error?.text ?? `HTTP ${status}` });
    else if (status !== 200 || kindOfBody(bytes) === 'html')
      lost.push({ url, seen: `now HTTP ${status}${status === 200 ? ' with a page' : ''}` });
    else if (claims.some(({ hash }) => !satisfies(hash, hashes))) lost.push({ url, seen: 'now has another hash' });
  }
  return { lost, unanswered: unanswered.length > 0 ? unanswered : undefined };
}

function workerOf(before: Site, importsCached: boolean): Upgrade['worker'] {
  const id = before.visits[0]?.workers.find(wasActivated)?.id;
  const headers = before.files.find(({ name }) => name === ASSET_LIST_NAME)?.answers[0]?.headers ?? {};
  return id === undefined
    ? undefined
    : { id, assetListKeptBy: importsCached && freshnessOf(headers).seconds > 0 ? describeCaching(headers) : undefined };
}

async function play(run: RunBuilder, stage: Stage, visitor: Visitor): Promise<[Site, Site]> {
  const before = await firstVisit(run, visitor, stage.before);
  // An old build that boots is only background. One that does not is judged, so that its cause is named.
  run.soFar(stage.before, () => ({ ...before, role: hasBooted(before.visits[0]) ? 'before' : undefined }));
  if (!hasBooted(before.visits[0])) {
    throw new BootlensError(
      `The old build, ${before.name}, does not boot (${before.visits[0]?.boot.reason ?? 'nothing was rendered'}), so it has no returning visitors to test.`,
    );
  }
  run.step(stage.after.name, 'deploy');
  await stage.deploy();
  const after = await run.withVisitor(stage.after, (newcomer) => firstVisit(run, newcomer, stage.after));
  run.soFar(stage.after, () => after);
  const { visits, returns, importsCached } = await comeBack(run, visitor, stage.after, before, after);
  if (returns[0]?.files.every(({ change }) => change === 'same'))
    run.note('The two builds have the same files, so this deploy tested nothing new.');

  const upgrade: Upgrade = {
    from: before.name,
    returns,
    newAfterVisits: returns.findIndex(({ build }, index) => build === 'new' && hasBooted(visits[index])) + 1 || null,
    staleSeconds: Math.max(0, ...returns.flatMap(({ files }) => files.map(({ kept }) => kept?.seconds ?? 0))),
    ...costOf(before, after, visits, stage.sameServer),
    cacheBefore: before.visits[0]?.cacheStorage ?? [],
    ...(await withFetcher(stage.after, await visitor.identity(), run.controls.signal, (fetcher) =>
      lostFiles(fetcher, before),
    )),
    worker: workerOf(before, importsCached),
  };
  return [
    { ...before, role: 'before' },
    { ...after, visits: [...after.visits, ...visits], upgrade },
  ];
}

/**
 * Visits the old build, deploys, and comes back in the same profile.
 * `next` is the new build, or a shell command that deploys it to the old one's URL.
 */
export async function upgrade(
  old: TargetInput,
  next: TargetInput | { deploy: string },
  { signal, onProgress, onWaiting, onFile, ...options }: Options & Controls = {},
): Promise<Run> {
  const run = new RunBuilder('upgrade', { signal, onProgress, onWaiting, onFile });
  const command = typeof next === 'object' && 'deploy' in next ? next.deploy : undefined;
  const [from, to = from] = targetsOf(typeof next === 'object' && 'deploy' in next ? [old] : [old, next], options);
  if (command?.trim() === '') throw new BootlensError('--deploy needs a command.');
  return run.complete(async () => {
    const stage = command === undefined ? await switchedStage(run, from, to) : deployedStage(from, command, signal);
    const sites = await run
      .attempt(stage.after.name, () => run.withVisitor(stage.before, (visitor) => play(run, stage, visitor)))
      .finally(() => stage.close());
    for (const site of sites ?? []) run.keep(site, to.settings);
  });
}
