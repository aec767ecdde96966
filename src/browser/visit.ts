import { browserEvidenceSchema, type Boot } from '../model/visit.js';
import type { BrowserSession, Tab, VisitRequest, VisitResult } from './session.js';

/** The evidence of a tab, with a mark for each kind that the session's engine can't record. */
export async function collectVisit(
  session: BrowserSession,
  tab: Tab,
  boot: Boot,
  close: boolean,
): Promise<VisitResult> {
  const result = await tab.collect(boot, close);
  const lacks = browserEvidenceSchema.options.filter(
    (kind) => !session.records.includes(kind) || result.visit.lacks?.includes(kind),
  );
  return {
    ...result,
    visit: { ...result.visit, browser: session.version, lacks: lacks.length > 0 ? lacks : undefined },
  };
}

/** Makes a visit in a new tab, and closes that tab again. */
export async function makeVisit(session: BrowserSession, request: VisitRequest): Promise<VisitResult> {
  const tab = await session.openTab(request);
  return collectVisit(session, tab, await tab.load(), true);
}
