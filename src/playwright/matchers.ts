import { expect as base, type ExpectMatcherState } from '@playwright/test';
import { describeEvidence, printable } from '../../reporters/wording.js';
import { endingOf } from '../judge/rules/endings/ending.js';
import { hasBooted } from '../model/evidence/requests.js';
import { type Finding, type Severity, titleOf } from '../model/finding.js';
import type { Run } from '../model/run.js';
import { underProfile } from '../model/throttling.js';
import { durationSchema } from '../model/units.js';
import { formatMs } from '../util/format.js';
import { pathOf } from '../util/url.js';
import { validate } from '../util/validate.js';
import type { PageVisit } from './page-visit.js';

/** Part of a URL, or a pattern for it. */
type FilePattern = string | RegExp;

const LISTED = 12;

const matches = (url: string, pattern: FilePattern | undefined): boolean =>
  pattern === undefined ||
  [url, pathOf(url)].some((form) => (typeof pattern === 'string' ? form.includes(pattern) : form.search(pattern) >= 0));

const listed = (lines: string[]): string =>
  [...lines.slice(0, LISTED), ...(lines.length > LISTED ? [`… and ${lines.length - LISTED} more`] : [])]
    .map((line) => `  ${line}`)
    .join('\n');

const describe = (findings: Finding[]): string =>
  findings
    .map(
      (finding) =>
        `${finding.severity} ${titleOf(finding)}: ${finding.message}\n${listed(finding.evidence.map(describeEvidence))}\nFix: ${finding.fix}`,
    )
    .join('\n\n') || 'There is no such finding.';

const verdict = ({ isNot }: ExpectMatcherState, pass: boolean, expectation: string, detail: string) => ({
  pass,
  message: () => printable(`Expected the visit ${isNot ? 'not ' : ''}${expectation}.\n\n${detail}`),
});

/** A matcher's result where the evidence is missing: it fails, and under `.not` too. */
const undecided = (state: ExpectMatcherState, expectation: string, reason: string) =>
  verdict(state, state.isNot, expectation, `That can't be judged: ${reason}.`);

function checked(visit: PageVisit): PageVisit {
  if (typeof (visit as Partial<PageVisit> | undefined)?.judge !== 'function')
    throw new TypeError('This matcher takes the result of `await visitor.visit(…)`.');
  return visit;
}

const errorsIn = ({ findings }: Run): Finding[] => findings.filter(({ severity }) => severity === 'error');

const statusOf = ({ deployments }: Run, id: string) => deployments[0]?.rules.find(({ rule }) => rule === id);

async function integrityOf(visit: PageVisit): Promise<{ faults: Finding[]; unknown?: string }> {
  const run = await checked(visit).judge({ sweep: true });
  const faults = run.findings.filter(
    ({ rule, severity, causedBy }) =>
      /^integrity\/(mismatch|unavailable)$/.test(rule) && (severity !== 'info' || causedBy),
  );
  const gap = run.findings.find(
    ({ rule, cause }) =>
      (rule === 'check/manifest' && cause !== 'own-loader') || rule === 'check/incomplete' || rule === 'boot/no-app',
  );
  return {
    faults,
    unknown: faults.length > 0 ? undefined : (gap?.message ?? statusOf(run, 'integrity/mismatch')?.reason),
  };
}

/** How a visit that booted went on to end badly, unless the way in which bootlens made it is to blame. */
async function badEndingOf(visit: PageVisit): Promise<string | undefined> {
  if (!hasBooted(visit)) return undefined;
  const [site] = (await visit.judge()).deployments;
  const ending = site && endingOf(visit, site);
  return ending?.standing === 'bad' ? `It ${ending.seen}` : undefined;
}

export const expect = base.extend({
  async toHaveBooted(visit: PageVisit) {
    const { outcome, reason, readyMs } = checked(visit).boot;
    const badEnding = await badEndingOf(visit);
    if (hasBooted(visit) && !badEnding)
      return verdict(this, true, 'to have booted', `It was ready after ${formatMs(readyMs)}.`);
    const causes = this.isNot ? [] : errorsIn(await visit.judge({ sweep: true }));
    return verdict(
      this,
      false,
      'to have booted',
      `${badEnding ?? `Its outcome is "${outcome}"${reason ? `: ${reason}` : ''}`}\n\n${causes.length > 0 ? describe(causes) : ''}`,
    );
  },

  /** No binary that an earlier visit loaded has reached the server again, as a 304 or a 200. */
  async toBe304Free(visit: PageVisit) {
    const expectation = 'to be 304-free';
    if (checked(visit).kind === 'cold')
      return undecided(this, expectation, 'it is the first visit of this profile; visit once before it');
    if (!hasBooted(visit))
      return undecided(this, expectation, `it did not boot (${visit.boot.reason ?? visit.boot.outcome})`);
    const run = await visit.judge();
    const faults = run.findings.filter(({ rule }) => rule.startsWith('cache/warm-'));
    const { status, reason = 'the rule is switched off' } = statusOf(run, 'cache/warm-download') ?? {};
    if (faults.length === 0 && status !== 'passed') return undecided(this, expectation, reason);
    const causes = run.findings.filter((root) => faults.some(({ causedBy }) => causedBy?.rule === root.rule));
    return verdict(
      this,
      faults.length === 0,
      expectation,
      faults.length === 0 ? 'No binary reached the server again.' : describe([...causes, ...faults]),
    );
  },

  /** Every declared file is delivered, and matches its hash in every encoding. */
  async toPassIntegrity(visit: PageVisit) {
    const { faults, unknown } = await integrityOf(visit);
    if (unknown) return undecided(this, 'to pass integrity', unknown);
    return verdict(
      this,
      faults.length === 0,
      'to pass integrity',
      faults.length === 0 ? 'Every declared file was verified.' : describe(faults),
    );
  },

  async toFailIntegrity(visit: PageVisit, { file, cause }: { file?: FilePattern; cause?: string } = {}) {
    const expectation = `to fail integrity${file ? ` for ${file}` : ''}${cause ? ` with the cause ${cause}` : ''}`;
    const { faults, unknown } = await integrityOf(visit);
    if (unknown) return undecided(this, expectation, unknown);
    const pass = faults.some(
      (fault) => (cause ?? fault.cause) === fault.cause && fault.urls.some((url) => matches(url, file)),
    );
    return verdict(
      this,
      pass,
      expectation,
      faults.length === 0 ? 'Every declared file was verified.' : describe(faults),
    );
  },

  /** Passes if Cache Storage has a key that matches each pattern. */
  async toHaveCached(visit: PageVisit, files: FilePattern | FilePattern[], { cache }: { cache?: FilePattern } = {}) {
    const patterns = [files].flat();
    const expectation = `to have ${patterns.join(', ')} in Cache Storage`;
    const { cacheStorage = [], cacheStorageError } = (await checked(visit).judge()).deployments[0]?.visits.at(-1) ?? {};
    if (cacheStorageError ?? patterns.length === 0)
      return undecided(this, expectation, cacheStorageError ?? 'no file was named');
    const keys = cacheStorage.filter(({ name }) => matches(name, cache)).flatMap((each) => each.keys);
    // A pattern that ends with the file's name should not stumble over the hash behind it.
    const has = (pattern: FilePattern) =>
      keys.some((key) => matches(key, pattern) || matches(key.replace(/\.sha256-.*$/, ''), pattern));
    const lacking = patterns.filter((pattern) => !has(pattern));
    const held =
      cacheStorage.map(({ name, keys: all }) => `${name} has ${all.length}:\n${listed(all.map(pathOf))}`).join('\n') ||
      'Cache Storage is empty.';
    return verdict(
      this,
      lacking.length === 0,
      expectation,
      `${lacking.length > 0 ? `Missing: ${lacking.join(', ')}\n` : ''}${held}`,
    );
  },

  /** `limit` is in milliseconds, or written like "2.5s". */
  toBootWithin(visit: PageVisit, limit: number | string) {
    const ms = validate(durationSchema, limit, 'toBootWithin:');
    const { readyMs, outcome } = checked(visit).boot;
    const detail =
      readyMs === null
        ? `It never did: its outcome is "${outcome}".`
        : `It was ready after ${formatMs(readyMs)} ${underProfile(visit.profile)}.`;
    return verdict(this, readyMs !== null && readyMs <= ms, `to boot within ${formatMs(ms)}`, detail);
  },

  async toHaveFinding(
    visit: PageVisit,
    rule: string,
    { cause, severity, file }: { cause?: string; severity?: Severity; file?: FilePattern } = {},
  ) {
    const expectation = `to have the finding ${[rule, cause, severity, file].filter(Boolean).join(' ')}`;
    const run = await checked(visit).judge({ sweep: true });
    const result = statusOf(run, rule);
    if (!result || result.status === 'not-checked' || result.status === 'off')
      return undecided(
        this,
        expectation,
        result ? (result.reason ?? 'the rule is switched off') : 'there is no such rule',
      );
    const found = run.findings.filter(
      (each) =>
        each.rule === rule &&
        (cause ?? each.cause) === each.cause &&
        (severity ?? each.severity) === each.severity &&
        (!file || each.urls.some((url) => matches(url, file))),
    );
    return verdict(this, found.length > 0, expectation, describe(found.length > 0 ? found : run.findings));
  },

  async toHaveNoErrors(visit: PageVisit) {
    const errors = errorsIn(await checked(visit).judge({ sweep: true }));
    return verdict(
      this,
      errors.length === 0,
      'to have no error finding',
      errors.length === 0 ? 'It has none.' : describe(errors),
    );
  },
});
