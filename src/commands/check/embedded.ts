import { loadJourney } from '../../config/user-modules.js';
import type { Session, VisitResult } from '../../gather/session.js';
import type { EmbeddedSubject, SubjectPage } from '../../gather/subject.js';
import { runVisit } from '../../gather/visit/run-visit.js';
import type { SweptSite } from '../../model/run.js';
import type { RunBuilder } from '../../runs/run-builder.js';

async function visitsOf(
  run: RunBuilder,
  session: Session,
  { name, url, settings, extension }: SubjectPage,
): Promise<VisitResult[]> {
  const { signal } = run.controls;
  const journey = await loadJourney(settings.journey);
  const results: VisitResult[] = [];
  if (session.openPage) {
    run.step(name, 'look at the page as it is');
    results.push(
      await runVisit(session, { url, kind: settings.reload === false ? 'cold' : 'as-found', asFound: true, signal }),
    );
  }
  if (settings.reload === false || extension?.refusal !== undefined) return results;
  run.step(name, extension ? `visit of the ${extension.role} page` : 'reload');
  return [await runVisit(session, { url, kind: 'cold', journey, signal }), ...results];
}

/** Checks a web view or an extension: all its pages in one session, and with no warm visit, since no server is asked. */
export function checkEmbedded(run: RunBuilder, subject: EmbeddedSubject): Promise<SweptSite[]> {
  async function checkIn(session: Session | undefined): Promise<SweptSite[]> {
    const sites: SweptSite[] = [];
    for (const page of subject.pages(session))
      sites.push(await run.collect(page, { results: session ? await visitsOf(run, session, page) : [] }));
    return subject.conclude?.(sites, session) ?? sites;
  }

  if (subject.settings.browser !== false) return run.withSession(subject, checkIn);
  run.note('No browser was used, so the extension was not loaded.');
  return checkIn(undefined);
}
