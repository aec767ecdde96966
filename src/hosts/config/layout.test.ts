import { expect, test } from 'vitest';
import { layoutOf, starred } from './layout.js';

/** A star in a name stands for a fingerprint. */
const globsOf = (...names) =>
  layoutOf(
    '/app/',
    names.map((name) => ({ path: name.replace('*', 'j1a2b3c4d5'), plain: name.replace('.*', '') })),
    true,
  ).fingerprinted.map(starred);

test('on .NET 10, binaries share a glob and scripts do not', () => {
  expect(
    globsOf(
      '_framework/App.*.wasm',
      '_framework/de/App.resources.*.wasm',
      '_framework/dotnet.*.js',
      '_framework/dotnet.native.*.js',
      'Kit.*.lib.module.js',
      'app.js',
    ),
  ).toEqual(['/app/_framework/*.wasm', '/app/_framework/dotnet.*.js', '/app/Kit.*.lib.module.js']);
});

test('on .NET 9, no glob takes in the loader', () => {
  expect(globsOf('_framework/dotnet.js', '_framework/dotnet.native.*.js')).toEqual([
    '/app/_framework/dotnet.native.*.js',
  ]);
});

test('a file that keeps its name is never cached for good', () => {
  expect(globsOf('_framework/App.wasm', '_framework/Kit.*.wasm')).toEqual(['/app/_framework/Kit.*.wasm']);
  expect(globsOf('_framework/dotnet.*.js', '_framework/dotnet.boot.js', 'photo.*.jpg')).toEqual([]);
});
