import { brotliCompressSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashOf } from '../../dotnet/hashes.js';
import { proveByComparison, proveByRepair } from './proof.js';

const PAGE = '<!DOCTYPE html>\n<head>\n  <base href="/" />\n</head>\n<body>\n</body>\n';
const changeFrom = (original, served, algorithm) =>
  proveByRepair(Buffer.from(served), hashOf(original, algorithm))?.change;
const lines = fc.array(
  fc.string({ minLength: 1, unit: 'grapheme' }).filter((line) => !/[\r\n\ufeff]/.test(line)),
  { minLength: 2, maxLength: 20 },
);

test('any text, changed in a known way, gets that cause', () => {
  const changes = [
    ['line-endings', (text) => text.replace(/\r?\n/g, text.includes('\r') ? '\n' : '\r\n')],
    ['bom', (text) => `\ufeff${text}`],
    ['wrong-encoding', (text) => gzipSync(text)],
    ['wrong-encoding', (text) => gzipSync(brotliCompressSync(text))],
    ['rewritten', (text) => `${text};beacon()`],
  ];
  fc.assert(
    fc.property(
      lines,
      fc.constantFrom('\n', '\r\n'),
      fc.constantFrom(...changes),
      fc.constantFrom('sha256', 'sha384'),
      (parts, ending, [cause, change], algorithm) => {
        const original = parts.join(ending);
        expect(changeFrom(original, change(original), algorithm)).toBe(cause);
      },
    ),
    { seed: 4, numRuns: 300 },
  );
});

test('unrelated bytes prove nothing', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 300 }), (bytes) => changeFrom(PAGE, bytes) === undefined),
    { seed: 5, numRuns: 300 },
  );
});

test('edits of a page', () => {
  expect(changeFrom(PAGE, PAGE.replace('"/" />', '"/repo/">').replaceAll('\n', '\r\n'))).toBe('base-href');
  expect(changeFrom(PAGE, PAGE.replace('</body>', '<script src="/cdn-cgi/b.js"></script>\n</body>'))).toBe('rewritten');
  expect(changeFrom(PAGE, PAGE.replace('<body>', '<body>new'))).toBeUndefined();
});

test.each([
  ['a\r\nb\nc', 'a\nb\nc', 'line-endings'],
  ['let a = 1;\n// why\nlet b = 2;', 'let a=1;let b=2', 'rewritten'],
  ['abcdef', 'abc', 'truncated'],
  ['let a = 1;', 'let a = 2;', undefined],
])('a right copy of %j shows what became of %j', (right, served, change) => {
  expect(proveByComparison(Buffer.from(served), Buffer.from(right), 'the copy')?.change).toBe(change);
});
