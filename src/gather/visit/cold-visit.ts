import { loadJourney } from '../../config/user-modules.js';
import { TargetError, unreachable } from '../../util/errors.js';
import type { Gatherer } from '../gatherer.js';
import type { Session, VisitResult } from '../session.js';
import type { SubjectPage } from '../subject.js';
import { runVisit } from './run-visit.js';

/** A first-time visitor's visit. Throws if the site can't be reached at all. */
export async function makeColdVisit(
  run: Gatherer,
  session: Session,
  { name, url, settings, server }: SubjectPage,
): Promise<VisitResult> {
  const journey = await loadJourney(settings.journey);
  run.step(name, 'cold visit');
  const cold = await runVisit(session, { url, kind: 'cold', journey, signal: run.controls.signal });
  const failure = server?.().failure;
  if (cold.visit.boot.failure === 'unreachable' && failure?.when === 'run')
    throw new TargetError(`The server of ${name} ${failure.text}`);
  if (cold.visit.boot.failure === 'unreachable') throw unreachable(url, cold.visit.boot.reason);
  return cold;
}
