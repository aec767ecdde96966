import { isSample } from '../evidence/requests.js';
import type { Finding, RuleResult, Severity } from '../model/finding.js';
import type { Policy } from '../model/options.js';
import type { Site } from '../model/run.js';
import { messageOf } from '../util/errors.js';
import { clip, firstFew, firstLine } from '../util/format.js';
import { groupBy, unique, uniqueBy } from '../util/lists.js';
import { fileNameOf, pathOf } from '../util/url.js';
import { applyRule } from './apply-rule.js';
import { withBootRequired } from './boot-required.js';
import { fixFor } from './hosts/fix.js';
import { ignoreTest, rulesUnder } from './policy.js';
import type { Context, Hit, Rule } from './rule.js';

export interface Judgement {
  findings: Finding[];
  rules: RuleResult[];
}

const SEVERITIES: Severity[] = ['error', 'warning', 'info'];
const rank = (severity: Severity): number => SEVERITIES.indexOf(severity);

const listOf = (urls: string[]): string =>
  firstFew(urls.map((url) => (pathOf(url).endsWith('/') ? `the page (${pathOf(url)})` : fileNameOf(url))));

function findingOf(rule: Rule, site: Site, hits: [Hit, ...Hit[]]): Finding {
  const severityOf = (hit: Hit) => hit.severity ?? rule.severity;
  // The hits are sorted, so that the finding is the same whichever response came first.
  const [first = hits[0], ...rest] = hits.toSorted(
    (a, b) =>
      rank(severityOf(a)) - rank(severityOf(b)) ||
      Number(!!a.minor) - Number(!!b.minor) ||
      (a.url ?? '').localeCompare(b.url ?? ''),
  );
  const evidence = uniqueBy([first, ...rest], ({ url, seen }) => `${url} ${seen}`).map(
    ({ url, seen, expected, actual }) => ({ url, seen, expected, actual }),
  );
  const urls = unique(evidence.flatMap(({ url }) => url ?? []));
  const text = rule.causes[first.cause] ?? { says: rule.about, fix: '' };
  const subject = rule.quotes || urls.length === 0 ? clip(firstLine(first.seen), 300).replace(/\.$/, '') : listOf(urls);
  return {
    rule: rule.id,
    severity: severityOf(first),
    cause: first.cause,
    deployment: site.name,
    urls,
    message: `${text.says}: ${subject}.`,
    ...fixFor({ ...text, snippet: first.snippet ?? text.snippet }, site),
    evidence,
  };
}

/** Root causes first, each followed by its consequences. */
function ordered(findings: Finding[]): Finding[] {
  const roots = findings.filter(({ causedBy }) => !causedBy).sort((a, b) => rank(a.severity) - rank(b.severity));
  return roots.flatMap((root) => [
    root,
    ...findings.filter(({ causedBy }) => causedBy?.rule === root.rule && causedBy.cause === root.cause),
  ]);
}

/** Applies every rule, in order. A hit that an earlier error explains becomes a note that points to it. */
export function judge(site: Site, policy: Policy = {}, context: Context = { timings: [] }): Judgement {
  const withoutSamples = { ...site, visits: site.visits.filter((visit) => !isSample(visit)) };
  const findings: Finding[] = [];
  const results: RuleResult[] = [];
  const errorAbout = new Map<string | undefined, Finding>();
  const explanationOf = new Map<string, Finding>();
  let bootStopper: Finding | undefined;

  for (const rule of site.role === 'before' ? [] : rulesUnder(policy)) {
    const chosen = policy.rules?.[rule.id];
    if (chosen === 'off') {
      results.push({ rule: rule.id, status: 'off' });
      continue;
    }
    let hits: ReturnType<Rule['judge']>;
    try {
      hits = applyRule(rule, rule.seesSamples ? site : withoutSamples, context);
    } catch (error) {
      // A rule that throws must not stop the others, and must not read as a pass.
      const message = `The rule could not be applied: ${messageOf(error)}.`;
      findings.push({
        rule: rule.id,
        severity: 'error',
        cause: 'rule-failed',
        deployment: site.name,
        urls: [],
        message,
        fix: 'Report this to the author of the rule.',
        evidence: [],
      });
      hits = { status: 'not-checked', reason: message };
    }
    if (!Array.isArray(hits)) {
      results.push({ rule: rule.id, ...hits });
      continue;
    }
    const ignored = ignoreTest(policy, rule.id);
    const severityOf = (hit: Hit) => (hit.excused ? 'info' : (chosen ?? hit.severity));
    hits = hits
      .filter(({ url }) => !url || rule.unignorable || !ignored(url))
      .map((hit) => ({ ...hit, severity: severityOf(hit) }));
    results.push({ rule: rule.id, status: hits.length > 0 ? 'found' : 'passed' });
    const rootOf = (hit: Hit) => {
      const explanation = explanationOf.get(hit.seen);
      if (explanation?.severity === 'error' || hit.excused) return explanation;
      return rule.follows === 'boot' ? bootStopper : rule.follows === 'url' ? errorAbout.get(hit.url) : undefined;
    };
    for (const [root, explained] of groupBy(hits, rootOf)) {
      for (const group of groupBy(explained, ({ cause }) => cause).values()) {
        const finding = findingOf(rule, site, group);
        findings.push(
          root
            ? {
                ...finding,
                severity: 'info',
                snippet: undefined,
                causedBy: { rule: root.rule, cause: root.cause },
                fix: `Fix ${root.rule} (${root.cause}) first: this follows from it.`,
              }
            : finding,
        );
        for (const text of group.flatMap(({ explains = [] }) => explains)) explanationOf.set(text, root ?? finding);
        if (!root && finding.severity !== 'error') continue;
        for (const url of finding.urls) if (!errorAbout.has(url)) errorAbout.set(url, root ?? finding);
        if (group.some(({ stopsBoot }) => stopsBoot)) bootStopper ??= root ?? finding;
      }
    }
  }
  return { findings: ordered(withBootRequired(findings, site)), rules: results };
}
