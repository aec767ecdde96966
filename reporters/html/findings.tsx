import type { Finding } from '../../src/model/finding.js';
import { pathOf } from '../../src/model/url.js';
import { fixProse, titleOf } from '../wording.js';

function Evidence({ finding }: { finding: Finding }) {
  if (finding.evidence.length === 0) return null;
  return (
    <details open={finding.severity === 'error' && finding.evidence.length <= 3}>
      <summary class="muted">Evidence ({finding.evidence.length})</summary>
      <pre>
        {finding.evidence
          .map(
            ({ url, seen, expected, actual }) =>
              `${url ? `${pathOf(url)}: ` : ''}${seen}${expected ? `\n  expected ${expected}` : ''}${actual ? `\n  actual   ${actual}` : ''}`,
          )
          .join('\n')}
      </pre>
    </details>
  );
}

export function Findings({ findings }: { findings: Finding[] }) {
  return findings
    .filter(({ causedBy }) => !causedBy)
    .map((finding) => (
      <article class={`card finding ${finding.severity}`}>
        <h3>
          <span class="badge">{finding.severity}</span> {titleOf(finding)}
        </h3>
        <p class="message">{finding.message}</p>
        <p>
          <strong>Fix:</strong> {fixProse(finding)}
        </p>
        {finding.snippet && <pre>{finding.snippet}</pre>}
        <Evidence finding={finding} />
        {findings
          .filter(({ causedBy }) => causedBy && titleOf(causedBy) === titleOf(finding))
          .map((consequence) => (
            <p class="muted">
              Because of this, {consequence.rule}: {consequence.message}
            </p>
          ))}
      </article>
    ));
}
