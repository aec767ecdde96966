import { type Finding, titleOf } from '../../src/model/finding.js';
import { plural } from '../../src/util/format.js';
import { describeEvidence, describeSaving, fixProse } from '../wording.js';

function Evidence({ finding: { evidence, severity } }: { finding: Finding }) {
  if (evidence.length === 0) return null;
  return (
    <details open={severity === 'error' && evidence.length <= 3}>
      <summary class="muted">Evidence ({evidence.length})</summary>
      <pre>{evidence.map(describeEvidence).join('\n')}</pre>
    </details>
  );
}

function FindingCard({ finding, consequences }: { finding: Finding; consequences: Finding[] }) {
  return (
    <article class={`card finding ${finding.severity}`}>
      <h3>
        <span class="badge">{finding.known ? 'known' : finding.severity}</span> {titleOf(finding)}
      </h3>
      <p class="message">{finding.message}</p>
      {finding.saves && (
        <p>
          <strong>Saves:</strong> {describeSaving(finding.saves)}.
        </p>
      )}
      <p>
        <strong>Fix:</strong> {fixProse(finding)}
      </p>
      {finding.snippet && (
        <div class="snippet">
          <button type="button" data-copy>
            Copy
          </button>
          <pre>{finding.snippet}</pre>
        </div>
      )}
      <Evidence finding={finding} />
      {consequences.map(({ rule, message }) => (
        <p class="muted">
          Because of this, {rule}: {message}
        </p>
      ))}
    </article>
  );
}

export function Findings({ findings, passed }: { findings: Finding[]; passed: number }) {
  if (findings.length === 0) {
    return passed === 0 ? null : (
      <div class="card finding pass">
        <h3>No findings</h3>
        <p>{plural(passed, 'rule')} looked at this site and found nothing.</p>
      </div>
    );
  }
  const consequencesOf = (root: Finding) =>
    findings.filter(({ causedBy }) => causedBy && titleOf(causedBy) === titleOf(root));
  return (
    <>
      {findings
        .filter(({ causedBy }) => !causedBy)
        .map((finding) => (
          <FindingCard finding={finding} consequences={consequencesOf(finding)} />
        ))}
    </>
  );
}
