import type { Session, VisitRequest, VisitResult } from '../session.js';
import { runVisit } from './run-visit.js';
import { isLoaderUrl, kindByName } from '../../dotnet/names.js';
import { hasBooted } from '../../model/evidence/requests.js';
import type { Visit } from '../../model/visit.js';

const loadsRuntime = ({ requests }: Visit): boolean =>
  requests.some(({ url, by }) => by === 'page' && isLoaderUrl(url) && kindByName(url) === 'native');

/**
 * A visit by someone who has all of the app. From .NET 11, a first visit in Auto mode downloads the assemblies alone. The
 * second one, which gets the runtime, then comes `before` the warm one.
 */
export async function makeWarmVisit(
  session: Session,
  cold: Visit,
  request: Omit<VisitRequest, 'kind'>,
): Promise<{ warm: VisitResult; before: VisitResult[] }> {
  const visit = () => runVisit(session, { ...request, kind: 'warm' });
  const second = await visit();
  const gotRuntime = cold.boot.mode === 'server' && !loadsRuntime(cold) && loadsRuntime(second.visit);
  if (!gotRuntime || !hasBooted(second.visit)) return { warm: second, before: [] };
  return { before: [{ ...second, visit: { ...second.visit, kind: 'second' } }], warm: await visit() };
}
