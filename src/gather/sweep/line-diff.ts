import { structuredPatch } from 'diff';
import { kindOfBody } from '../../dotnet/formats.js';
import type { Diff } from '../../model/finding.js';
import { decodeText } from '../../util/decode-text.js';
import { clip } from '../../util/format.js';

const MOST_LINES = 12;
const WIDTH = 120;
/** Beyond this many changed lines, two texts are different files, and the search for a diff would take long. */
const MOST_EDITS = 400;

const linesIn = (bytes: Buffer): string => decodeText(bytes).replace(/\r+\n/g, '\n');

/** Cuts long lines, such as those of a minified script, down to the part in which the first pair differs. */
function narrowed(lines: string[]): string[] {
  const [was = '', is = ''] = ['-', '+'].map((sign) => lines.find((line) => line.startsWith(sign)));
  let same = 1;
  while (same < was.length && was[same] === is[same]) same++;
  const from = same > WIDTH / 2 ? same - WIDTH / 4 : 1;
  return lines.map((line) => clip(line.charAt(0) + (from > 1 ? '…' : '') + line.slice(from), WIDTH));
}

/** How a text differs from a copy of it. Undefined if only its line endings do, or if the two have little in common. */
export function diffAgainst(bytes: Buffer, copy: Buffer, against: string): Diff | undefined {
  if (![bytes, copy].every((each) => ['text', 'html'].includes(kindOfBody(each)))) return undefined;
  const patch = structuredPatch('', '', linesIn(copy), linesIn(bytes), '', '', {
    context: 0,
    maxEditLength: MOST_EDITS,
  });
  const lines = (patch?.hunks ?? []).flatMap((hunk) => [
    `@ line ${hunk.newStart}`,
    ...narrowed(hunk.lines.filter((line) => !line.startsWith('\\'))),
  ]);
  const more = lines.length > MOST_LINES ? [`@ and ${lines.length - MOST_LINES} more lines`] : [];
  return lines.length > 0 ? { against, lines: [...lines.slice(0, MOST_LINES), ...more] } : undefined;
}
