import type { VisitResult } from '../browser/visit-plan.js';
import type { Identity } from '../model/access.js';
import { BootlensError } from '../model/errors.js';
import { sum } from '../model/lists.js';
import { redact } from '../model/redact.js';
import { hasBooted, trafficOf } from '../model/requests.js';
import type { Site } from '../model/run.js';
import { delayOf, profileNamed, type Profile } from '../model/throttling.js';
import type { Visit } from '../model/visit.js';
import type { RunBuilder } from './run-builder.js';
import type { OpenTarget } from './target.js';

export interface Samples {
  visits: Visit[];
  profiles: NonNullable<Site['profiles']>;
  /** The first visit made, with what it loaded. */
  first?: VisitResult;
  /** That of the first visitor. */
  identity?: Identity;
}

export interface Turn {
  target: OpenTarget;
  profile: Profile;
  round: number;
}

export function profilesOf({ settings }: Pick<OpenTarget, 'settings'>): Profile[] {
  if (settings.browser === false) throw new BootlensError('Timing needs a browser; remove "browser": false.');
  for (const { profile } of settings.budgets ?? []) if (profile) profileNamed(profile, settings.customProfiles);
  return [...new Set(settings.profiles ?? ['none'])].map((name) => profileNamed(name, settings.customProfiles));
}

/** Targets take turns, and each round starts with the next one, so that drift and position favour none. */
export function scheduleOf(targets: OpenTarget[], defaultRuns: number): Turn[] {
  const runsOf = ({ settings }: OpenTarget) => settings.runs ?? defaultRuns;
  const turns = targets.flatMap((target, place) =>
    profilesOf(target).flatMap((profile, profileIndex) =>
      Array.from({ length: runsOf(target) }, (_, round) => ({
        target,
        profile,
        round,
        profileIndex,
        position: (place + round) % targets.length,
      })),
    ),
  );
  return turns.sort((a, b) => a.profileIndex - b.profileIndex || a.round - b.round || a.position - b.position);
}

/** A cold and a warm visit in a fresh profile. */
function samplePair(
  run: RunBuilder,
  { target, profile }: Omit<Turn, 'round'>,
): Promise<{ results: VisitResult[]; identity: Identity }> {
  const { url, settings } = target;
  const wanted = settings.visits ?? ['cold', 'warm'];
  return run.withVisitor(target, async (visitor) => {
    const timed = { url, timed: true, signal: run.controls.signal };
    const cold = await visitor.visit({
      ...timed,
      kind: 'cold',
      profile: wanted.includes('cold') ? profile : undefined,
    });
    const results = [cold];
    if (hasBooted(cold.visit) && wanted.includes('warm'))
      results.push(await visitor.visit({ ...timed, kind: 'warm', profile }));
    return { results, identity: await visitor.identity() };
  });
}

/** A first pair warms the server, the disk and our own code. */
export async function warmUp(run: RunBuilder, target: OpenTarget): Promise<void> {
  run.step(target.name, 'warm-up');
  await samplePair(run, { target, profile: profileNamed('none') });
}

/** From the last pair's duration, corrected for what each remaining profile adds. */
function estimate(remaining: Turn[], last: { turn: Turn; ms: number; visits: Visit[] }): number {
  const delay = ({ profile }: Turn) => sum(last.visits.map((visit) => delayOf(profile, trafficOf(visit))));
  return sum(remaining.map((turn) => Math.max(1000, last.ms - delay(last.turn) + delay(turn))));
}

/** Takes all samples, one at a time. */
export async function takeSamples(
  run: RunBuilder,
  turns: Turn[],
  onSample: (target: OpenTarget, samples: Samples) => void,
): Promise<Map<OpenTarget, Samples>> {
  const taken = new Map<OpenTarget, Samples>();
  let last: Parameters<typeof estimate>[1] | undefined;
  for (const [index, turn] of turns.entries()) {
    const { target, profile, round } = turn;
    const { name, ...figures } = profile;
    const samples = taken.get(target) ?? { visits: [], profiles: {} };
    taken.set(target, samples);
    samples.profiles[name] = figures;
    // What has never booted will not start to.
    if (samples.visits.length > 0 && !samples.visits.some(hasBooted)) continue;

    run.step(
      target.name,
      `${name}, sample ${round + 1} (${index + 1} of ${turns.length} in all)`,
      last && estimate(turns.slice(index), last),
    );
    const started = performance.now();
    const { results, identity } = await samplePair(run, turn);
    samples.identity ??= identity;
    samples.first ??= results[0];
    const wanted: string[] = target.settings.visits ?? ['cold', 'warm'];
    const visits = results
      .map(({ visit }) => visit)
      .filter((visit) => wanted.includes(visit.kind) || !hasBooted(visit));
    samples.visits.push(
      ...redact(
        visits.map((visit) => ({ ...visit, sample: round + 1 })),
        [target.access],
      ),
    );
    onSample(target, samples);
    last = { turn, ms: performance.now() - started, visits };
  }
  return taken;
}
