import { expect, test } from 'vitest';
import { diffAgainst } from './line-diff.js';

const diff = (is, was) => diffAgainst(Buffer.from(is), Buffer.from(was), 'the copy')?.lines;

test('line endings and a byte-order mark are no difference', () => {
  expect(diff('\ufeffa\r\nb\r\n', 'a\nb\n')).toBeUndefined();
});

test('a long line is cut down to where it differs', () => {
  const line = (word) => `${'x'.repeat(5000)}${word}${'y'.repeat(5000)}`;
  expect(diff(line('new'), line('old'))).toEqual([
    '@ line 1',
    expect.stringMatching(/^-…x{30}oldy+…$/),
    expect.stringMatching(/^\+…x{30}newy+…$/),
  ]);
});

test('a long diff says how much it leaves out, and two unrelated files have none', () => {
  const lines = (count, word) => Array.from({ length: count }, (_, index) => `${word}${index}\n`).join('');
  expect(diff(lines(20, 'a'), lines(20, 'b')).at(-1)).toBe('@ and 29 more lines');
  expect(diff(lines(5000, 'a'), lines(5000, 'b'))).toBeUndefined();
});
