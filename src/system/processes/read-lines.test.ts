import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { readLines } from './read-lines.js';

async function linesOf(chunks) {
  const lines = [];
  await readLines(Readable.from(chunks, { objectMode: false }), (line) => lines.push(line));
  return lines;
}

test('a line end or a character may be split between chunks', async () => {
  const umlaut = Buffer.from('ä');
  const chunks = ['a\r', '\nb\rc\n\n\x1b[31m', umlaut.subarray(0, 1), umlaut.subarray(1)];
  expect(await linesOf(chunks)).toEqual(['a', 'b', 'c', '', 'ä']);
});

test('a line that is longer than any string can be is clipped, and the next is read', async () => {
  const chunks = [...Array(600).fill(Buffer.alloc(1e6, 'x')), '\nnext'];
  expect(await linesOf(chunks)).toEqual([`${'x'.repeat(1999)}…`, 'next']);
});
