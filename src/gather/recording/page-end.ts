import { documentOf, navigationsOf } from '../../model/evidence/requests.js';
import { type Boot, type RequestRecord, screenSchema, type Visit } from '../../model/visit.js';
import type { Evaluate } from './evaluate.js';
import { readPhases } from './phases.js';
import { readScreen, type ScreenReading } from './screen.js';
import type { VisitLog } from './visit-log.js';

export type PageFacts = Visit['document'] & { url: string };

/** What is read of a visit's page as its boot ends. A journey may navigate away afterwards. */
export interface PageEnd extends Pick<Visit, 'phases' | 'landing'> {
  /** The probe's last report from the page that booted. */
  page?: PageFacts;
  screen?: ScreenReading;
  /** How many pages had been asked for by then. */
  navigations?: number;
}

export async function readPageEnd(
  recording: VisitLog,
  evaluate: Evaluate,
  boot: Boot,
  isDead: boolean,
): Promise<PageEnd> {
  const { page, landing } = recording.watch;
  if (!page || isDead) return { page };
  if (landing) {
    const screen = screenSchema.safeParse(await readScreen(evaluate)).data;
    return { page, landing: { ...landing, screen }, navigations: navigationsOf(recording.requests()).length };
  }
  const [phases, screen] = await Promise.all([readPhases(evaluate, page, boot.readyMs), readScreen(evaluate)]);
  return { page, phases, screen };
}

/** Whether the app has sent the visitor to a page that runs no .NET, such as a provider's sign-in. */
export const isOnAnothersPage = ({ landing }: PageEnd): boolean =>
  landing?.boot.failure === 'no-app' || landing?.boot.failure === 'unreachable';

/** Tells whether a moment of the visit was spent on such a page. What that page loads and logs says nothing about the app. */
export function awayTest(end: PageEnd, requests: RequestRecord[]): (atMs: number | undefined) => boolean {
  if (!isOnAnothersPage(end)) return () => false;
  const navigations = navigationsOf(requests);
  const booted = documentOf({ requests })?.startMs ?? 0;
  const left = navigations.find(({ startMs, redirectedTo }) => startMs > booted && !redirectedTo);
  const [from, until] = [left?.responseMs ?? left?.endMs ?? Infinity, navigations[end.navigations ?? 0]?.startMs];
  return (atMs = 0) => atMs >= from && atMs < (until ?? Infinity);
}
