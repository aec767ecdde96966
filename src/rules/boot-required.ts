import { isColdOrWarm } from '../evidence/requests.js';
import type { Finding } from '../model/finding.js';
import type { Site } from '../model/run.js';

/** A site that was visited and did not boot never passes, whatever the config or the baseline has made of its findings. */
export function withBootRequired(findings: Finding[], { name, role, visits }: Site): Finding[] {
  const dead = visits.find((visit) => isColdOrWarm(visit) && ['failed', 'timeout'].includes(visit.boot.outcome));
  if (!dead || role === 'before' || role === 'baseline' || findings.some(({ severity }) => severity === 'error'))
    return findings;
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
