import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { limits } from '../../model/limits.js';
import { clip } from '../../util/format.js';

/** More is held of a line than is kept of it, since its colours take room too. */
const LONGEST_HELD = 4 * limits.messageLength;

/** Gives each line of a program's output, clipped and without escapes. The rest of a long line is dropped as it arrives. */
export async function readLines(input: Readable, onLine: (text: string) => void): Promise<void> {
  let held = '';
  let isCut = false;
  let endedInReturn = false;
  function endLine(): void {
    // The copy lets go of the chunk that the line was cut from. The ellipsis tells redaction where half a secret may be.
    const text = Buffer.from(stripVTControlCharacters(held)).toString() + (isCut ? '…' : '');
    [held, isCut] = ['', false];
    onLine(clip(text, limits.messageLength));
  }
  input.setEncoding('utf8').on('data', (chunk: string) => {
    const parts = (endedInReturn ? chunk.replace(/^\n/, '') : chunk).split(/\r\n?|\n/);
    endedInReturn = chunk.endsWith('\r');
    for (const [index, part] of parts.entries()) {
      if (index > 0) endLine();
      const room = LONGEST_HELD - held.length;
      isCut ||= part.length > room;
      held += part.slice(0, room);
    }
  });
  await once(input, 'close');
  if (held) endLine();
}
