import { profilesOf } from '../../gather/sampling.js';
import type { VisitResult } from '../../gather/session.js';
import type { EmbeddedSubject } from '../../gather/subject.js';
import { runVisit } from '../../gather/visit/run-visit.js';
import { hasBooted } from '../../model/evidence/requests.js';
import { DEFAULT_RUNS } from '../../model/names.js';
import type { SweptSite } from '../../model/run.js';
import { profiles } from '../../model/throttling.js';
import type { RunBuilder } from '../../runs/run-builder.js';
import { BootlensError, TargetError } from '../../util/errors.js';

/** Times reloads of a web view's page. The app's own process keeps running, so its start is no part of the figures. */
export function measureReloads(run: RunBuilder, subject: EmbeddedSubject): Promise<SweptSite> {
  const { name, settings } = subject;
  if (settings.reload === false || profilesOf(subject).some((profile) => profile.name !== 'none'))
    throw new BootlensError(
      'A web view is timed by reloads, and has no network to throttle. Leave out --profile, and "reload": false.',
    );
  run.note(`Each sample of ${name} is a reload of its page. The start of the app's process is not timed.`);

  return run.withSession(subject, async (session) => {
    const [page] = subject.pages(session);
    if (!page) throw new TargetError(`${name} has no open page to reload.`);
    const request = { url: page.url, kind: 'cold', timed: true, signal: run.controls.signal };
    const runs = settings.runs ?? DEFAULT_RUNS.measure;
    // A reload in the middle of the app's first start would be timed with that start's work.
    await runVisit(session, { ...request, asFound: true });
    const results: VisitResult[] = [];
    while (results.length < runs && results.every(({ visit }) => hasBooted(visit))) {
      run.step(name, `sample ${results.length + 1} of ${runs}`);
      const { visit, texts } = await runVisit(session, request);
      results.push({ texts, visit: { ...visit, sample: results.length + 1 } });
    }
    const site = await run.collect(page, { results }, { sweep: false });
    return { ...site, profiles: { none: profiles.none }, timedOnly: true };
  });
}
