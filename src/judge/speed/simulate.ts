// Plays a load on another network, as the throttling profiles define one: each request waits out the latency, and all that
// are being received share the bandwidth evenly.
import type { Throttling } from '../../model/throttling.js';
import { originOf } from '../../util/url.js';
import type { Load, Step } from './load.js';

const CONNECTIONS_PER_HOST = 6;

interface Timed {
  at: number;
  step: Step;
}

/** Keeps a list sorted so that its earliest entry is the last. */
function insert(list: Timed[], entry: Timed): void {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((list[middle]?.at ?? 0) > entry.at) low = middle + 1;
    else high = middle;
  }
  list.splice(low, 0, entry);
}

const nextIn = (list: Timed[]): number => list.at(-1)?.at ?? Infinity;

/** When the last request that the boot waits for has ended. `cpu` scales the page's own work, and 0 leaves it out. */
function lastArrival(steps: Step[], { down, latency, cpu }: Throttling): number {
  const bytesPerMs = down > 0 ? down / 1000 : 1e6;
  const starting: Timed[] = [];
  const answering: Timed[] = [];
  /** Its `at` counts the bytes that each download has been given, so one number tells how far all of them are. */
  const receiving: Timed[] = [];
  const hosts = new Map<string, { open: number; queue: Step[] }>();
  const links = steps.flatMap(({ link }) => link ?? []).sort((a, b) => a - b);
  const endedLinks = new Set<number>();
  let waiting = steps;
  let bulkLeft = steps.filter(({ role }) => role === 'bulk').length;
  let [now, given, arrival, linksDone] = [0, 0, 0, 0];

  function hostOf(step: Step) {
    const origin = originOf(step.request.url);
    const host = hosts.get(origin) ?? { open: 0, queue: [] };
    hosts.set(origin, host);
    return host;
  }
  function release(): void {
    while (endedLinks.has(links[linksDone] ?? NaN)) linksDone++;
    const isFree = (step: Step) =>
      step.afterLinks <= (links[linksDone] ?? Infinity) && !(step.afterBulk && bulkLeft > 0);
    for (const step of waiting.filter(isFree)) insert(starting, { at: now + step.gapMs * cpu, step });
    waiting = waiting.filter((step) => !isFree(step));
  }
  const send = (step: Step) => insert(answering, { at: now + Math.max(latency, cpu > 0 ? step.serverMs : 0), step });
  function start(step: Step): void {
    if (!step.overNetwork) end(step);
    else if (step.multiplexed || hostOf(step).open++ < CONNECTIONS_PER_HOST) send(step);
    else hostOf(step).queue.push(step);
  }
  function end(step: Step): void {
    if (step.overNetwork && !step.multiplexed) {
      const host = hostOf(step);
      const next = host.queue.shift();
      host.open--;
      if (next) send(next);
    }
    if (step.link !== undefined) endedLinks.add(step.link);
    if (step.link !== undefined || step.role === 'bulk') arrival = now;
    if (step.link !== undefined || (step.role === 'bulk' && --bulkLeft === 0)) release();
  }

  release();
  for (;;) {
    const receivedAt =
      receiving.length > 0 ? now + ((nextIn(receiving) - given) * receiving.length) / bytesPerMs : Infinity;
    const at = Math.min(receivedAt, nextIn(answering), nextIn(starting));
    const list = at === receivedAt ? receiving : at === nextIn(answering) ? answering : starting;
    if (receiving.length > 0) given += ((at - now) * bytesPerMs) / receiving.length;
    const step = list.pop()?.step;
    if (!step) return arrival;
    now = at;
    if (list === receiving) end(step);
    else if (list === answering) insert(receiving, { at: given + step.bytes, step });
    else start(step);
  }
}

/** The time to ready under a profile. No network makes a boot quicker than it was recorded. */
export const modelledReadyMs = ({ steps, tailMs, readyMs }: Load, profile: Throttling): number =>
  Math.max(readyMs, lastArrival(steps, profile) + tailMs * profile.cpu);

/** The same without the time that the page and the server compute, which leaves nothing that varies between visits. */
export const networkMs = (steps: Step[], profile: Throttling): number => lastArrival(steps, { ...profile, cpu: 0 });
