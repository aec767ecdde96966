import { isColdOrWarm } from '../../../model/evidence/requests.js';
import type { Finding } from '../../../model/finding.js';
import type { Site } from '../../../model/run.js';
import type { Visit } from '../../../model/visit.js';
import { withoutQuery } from '../../../util/url.js';
import { findingOf } from '../word-finding.js';
import { endingOf } from './ending.js';
import { bootEnding, nameOfVisit } from './rule.js';

/** The findings that a site has, under the default settings, if only these of its visits had been made. */
export type JudgeVisits = (visits: Visit[]) => Finding[];

const linesOf = ({ rule, cause, evidence }: Finding): string[] =>
  evidence.map(({ url, seen }) => `${rule} ${cause} ${url} ${seen}`);

/** The errors among `findings` that say something which those among `others` do not. */
export function errorsBeyond(findings: Finding[], others: Finding[]): Finding[] {
  const known = new Set(others.flatMap(linesOf));
  return findings.filter(
    (finding) =>
      finding.severity === 'error' &&
      (finding.evidence.length === 0 || linesOf(finding).some((line) => !known.has(line))),
  );
}

function notBooted(findings: Finding[], { name }: Site, dead: Visit): Finding[] {
  const lowered = findings.find(({ rule, causedBy }) => ['boot/failed', 'boot/no-app'].includes(rule) && !causedBy);
  if (lowered)
    return findings.map((finding) =>
      finding === lowered ? { ...finding, severity: 'error', known: undefined } : finding,
    );
  const seen = `on the ${dead.kind} visit, ${dead.boot.reason ?? 'nothing was rendered'}`;
  const finding: Finding = {
    rule: 'boot/failed',
    severity: 'error',
    cause: 'error',
    deployment: name,
    urls: [],
    message: `The app did not boot: ${seen.split('\n')[0]}.`,
    fix: 'No setting lets a site pass that does not boot. Check it without "rules", "ignore" and --only-new to see the cause.',
    evidence: [{ seen }],
  };
  return [finding, ...findings];
}

/**
 * A pass is earned: every visit has ended well, or an error says how it ended. Where the findings hold no error, this adds
 * one for the visits that did not end well. The config and the baseline can accept an error that a rule has found, but
 * not an entry page that does not boot, nor a page that was not seen.
 */
export function withEndingsTold(findings: Finding[], site: Site, judgeVisits: JudgeVisits): Finding[] {
  if (site.role === 'before' || site.role === 'baseline' || findings.some(({ severity }) => severity === 'error'))
    return findings;
  const dead = site.visits.find((visit) => isColdOrWarm(visit) && ['failed', 'timeout'].includes(visit.boot.outcome));
  if (dead) return notBooted(findings, site, dead);

  const bad = site.visits
    .map((visit) => ({ visit, ...endingOf(visit, site) }))
    .filter(({ standing }) => standing === 'bad');
  function wasAccepted(visit: Visit): boolean {
    // The rules about any other visit read the cold and the warm one too.
    const isKept = (other: Visit) =>
      !bad.some((each) => each.visit === other) || (isColdOrWarm(other) && !isColdOrWarm(visit));
    const withIt = judgeVisits(site.visits.filter((other) => other === visit || isKept(other)));
    return errorsBeyond(withIt, judgeVisits(site.visits.filter(isKept))).length > 0;
  }
  const [first, ...more] = bad
    .filter(({ visit, cause }) => cause === 'unread' || !wasAccepted(visit))
    .map(({ visit, url, seen, cause }) => ({
      rule: bootEnding,
      severity: 'error' as const,
      hit: {
        cause: cause === 'unread' ? cause : 'unexplained',
        url: withoutQuery(url),
        seen: `${nameOfVisit(visit)} ${seen}`,
      },
    }));
  return first
    ? [
        findingOf(site, [first, ...more]),
        ...findings.filter(({ rule, cause }) => rule !== bootEnding.id || cause !== 'unread'),
      ]
    : findings;
}
