import { titleOf } from '../src/model/finding.js';
import type { Run } from '../src/model/run.js';
import { oneLine, printable } from './wording.js';

const data = (text: string): string => printable(text).replace(/[%\n]/g, encodeURIComponent).replaceAll('##[', '# #[');
const property = (text: string): string => data(oneLine(text)).replace(/[:,]/g, encodeURIComponent);

/** Workflow commands that make GitHub Actions show the findings on the run and the pull request. */
export function renderAnnotations({ findings, problems }: Run): string {
  const lines = [
    ...problems.map(({ target, message }) => `::error title=${property(target)}::${data(message)}`),
    ...findings
      .filter(({ severity }) => severity !== 'info')
      .map(
        (finding) =>
          `::${finding.severity} title=${property(`${finding.deployment}: ${titleOf(finding)}`)}::${data(`${finding.message}\nFix: ${finding.fix}`)}`,
      ),
  ];
  return lines.map((line) => `${line}\n`).join('');
}
