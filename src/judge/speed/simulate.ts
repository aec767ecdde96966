// Plays a load on another network, as the throttling profiles define one: each request waits out the latency, and all that
// are being received share the bandwidth evenly.
import type { Throttling } from '../../model/throttling.js';
import { originOf } from '../../util/url.js';
import type { Load, Download } from './load.js';

const CONNECTIONS_PER_HOST = 6;

interface Timed {
  at: number;
  download: Download;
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
function lastArrival(downloads: Download[], { down, latency, cpu }: Throttling): number {
  const bytesPerMs = down > 0 ? down / 1000 : 1e6;
  const starting: Timed[] = [];
  const answering: Timed[] = [];
  /** Its `at` counts the bytes that each download has been given, so one number tells how far all of them are. */
  const receiving: Timed[] = [];
  const hosts = new Map<string, { open: number; queue: Download[] }>();
  const links = downloads.flatMap(({ link }) => link ?? []).sort((a, b) => a - b);
  const endedLinks = new Set<number>();
  let waiting = downloads;
  let bulkLeft = downloads.filter(({ role }) => role === 'bulk').length;
  let [now, given, arrival, linksDone] = [0, 0, 0, 0];

  function hostOf(download: Download) {
    const origin = originOf(download.request.url);
    const host = hosts.get(origin) ?? { open: 0, queue: [] };
    hosts.set(origin, host);
    return host;
  }
  function release(): void {
    while (endedLinks.has(links[linksDone] ?? NaN)) linksDone++;
    const isFree = (download: Download) =>
      download.afterLinks <= (links[linksDone] ?? Infinity) && !(download.afterBulk && bulkLeft > 0);
    for (const download of waiting.filter(isFree)) insert(starting, { at: now + download.gapMs * cpu, download });
    waiting = waiting.filter((download) => !isFree(download));
  }
  const send = (download: Download) =>
    insert(answering, { at: now + Math.max(latency, cpu > 0 ? download.serverMs : 0), download });
  function start(download: Download): void {
    if (!download.overNetwork) end(download);
    else if (download.multiplexed || hostOf(download).open++ < CONNECTIONS_PER_HOST) send(download);
    else hostOf(download).queue.push(download);
  }
  function end(download: Download): void {
    if (download.overNetwork && !download.multiplexed) {
      const host = hostOf(download);
      const next = host.queue.shift();
      host.open--;
      if (next) send(next);
    }
    if (download.link !== undefined) endedLinks.add(download.link);
    if (download.link !== undefined || download.role === 'bulk') arrival = now;
    if (download.link !== undefined || (download.role === 'bulk' && --bulkLeft === 0)) release();
  }

  release();
  for (;;) {
    const receivedAt =
      receiving.length > 0 ? now + ((nextIn(receiving) - given) * receiving.length) / bytesPerMs : Infinity;
    const at = Math.min(receivedAt, nextIn(answering), nextIn(starting));
    const list = at === receivedAt ? receiving : at === nextIn(answering) ? answering : starting;
    if (receiving.length > 0) given += ((at - now) * bytesPerMs) / receiving.length;
    const download = list.pop()?.download;
    if (!download) return arrival;
    now = at;
    if (list === receiving) end(download);
    else if (list === answering) insert(receiving, { at: given + download.bytes, download });
    else start(download);
  }
}

/** The time to ready under a profile. No network makes a boot quicker than it was recorded. */
export const modelledReadyMs = ({ downloads, tailMs, readyMs }: Load, profile: Throttling): number =>
  Math.max(readyMs, lastArrival(downloads, profile) + tailMs * profile.cpu);

/** The same without the time that the page and the server compute, which leaves nothing that varies between visits. */
export const networkMs = (downloads: Download[], profile: Throttling): number =>
  lastArrival(downloads, { ...profile, cpu: 0 });
