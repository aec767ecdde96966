import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scriptFeaturesOf } from './script-features.js';
import { wasmFeaturesOf } from './wasm-features.js';

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const section = (id, ...content) => [id, content.length, ...content];

/** A module with a memory and one function. */
function moduleWith(code, memory = [0, 1]) {
  const body = [0, ...code, 0x0b];
  const parts = [
    section(1, 1, 0x60, 0, 0),
    section(3, 1, 0),
    section(5, 1, ...memory),
    section(10, 1, body.length, ...body),
  ];
  return Uint8Array.from([HEADER, ...parts].flat());
}

const DROP = 0x1a;
const ZERO = [0x41, 0];

test.each([
  ['nothing', moduleWith([]), []],
  ['a constant whose bytes look like instructions', moduleWith([0x43, 0xfd, 0x06, 0x1f, 0x3f, DROP]), []],
  ['a vector constant', moduleWith([0xfd, 12, ...Array(16).fill(0x1f), DROP]), ['simd']],
  ['try', moduleWith([0x06, 0x40, 0x19, 0x0b]), ['exceptions']],
  ['memory.fill', moduleWith([...ZERO, ...ZERO, ...ZERO, 0xfc, 11, 0]), ['bulk-memory']],
  ['a shared memory', moduleWith([], [3, 1, 1]), ['threads']],
])('a module with %s', (_, bytes, features) => {
  expect(WebAssembly.validate(bytes)).toBe(true);
  expect(wasmFeaturesOf(bytes)).toEqual(['webassembly', ...features]);
});

test('a module with try_table needs exnref', () =>
  expect(wasmFeaturesOf(moduleWith([0x1f, 0x40, 1, 2, 0, 0x0b]))).toEqual(['webassembly', 'exnref']));

test('a module that is cut off gives no features', () =>
  expect(wasmFeaturesOf(moduleWith([0x06, 0x40, 0x19, 0x0b]).subarray(0, -2))).toBeUndefined());

test('any bytes give features or nothing', () => {
  const bytes = fc.array(fc.nat(255), { maxLength: 100 });
  const modules = fc.oneof(
    bytes.map((code) => moduleWith(code)),
    bytes.map((rest) => Uint8Array.from([...HEADER, ...rest])),
  );
  fc.assert(
    fc.property(modules, (module) => void expect(wasmFeaturesOf(module) ?? ['webassembly']).toContain('webassembly')),
    { seed: 20, numRuns: 3000 },
  );
});

const SYNTAX = [
  ['a?.b', ['optional-chaining']],
  ['a ?? b', ['nullish-coalescing']],
  ['a ||= b', ['logical-assignment']],
  ['import("./a.js")', ['dynamic-import']],
  ['import.meta.url', ['import-meta']],
  ['(class { static {} })', ['static-blocks']],
  ['(class { #a })', ['class-fields', 'private-fields']],
  ['await a', ['top-level-await']],
  ['/(?<!a)b/', ['lookbehind']],
  ['1n', ['bigint']],
  ['(async () => await a)', []],
  ['"a?.b ?? 1n" /* a ||= b */', []],
  ['a ? .5 : 1', []],
];

test('a script needs what its statements need together', () =>
  fc.assert(
    fc.property(fc.shuffledSubarray(SYNTAX), fc.constantFrom(';\n', ';\r\n', ';'), (parts, between) => {
      const found = scriptFeaturesOf(parts.map(([code]) => code).join(between));
      expect(new Set(found)).toEqual(new Set(parts.flatMap(([, features]) => features)));
    }),
    { seed: 20 },
  ));

test.each(['<!doctype html>', 'a = {', `a = ${'['.repeat(100_000)}`])(
  'text that is no script gives no features, case %#',
  (text) => expect(scriptFeaturesOf(text)).toBeUndefined(),
);
