import { brotliCompressSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findManifest } from './find-manifest.js';

const BASE = 'https://app.test/sub/';
const H = `sha256-${'A'.repeat(43)}=`;
const find = (name, body) =>
  findManifest([{ url: `${BASE}_framework/${name}`, type: 'fetch', body: Buffer.from(body) }], BASE);
const json = (value) => find('blazor.boot.json', JSON.stringify(value));
const rows = ({ files }) =>
  files.map(({ url, kind, need, claims }) => [url.slice(BASE.length), kind, need, claims[0]?.enforced]);

const net10 = {
  mainAssemblyName: 'App',
  resources: {
    jsModuleRuntime: [{ name: 'dotnet.runtime.web2r9gqbh.js' }],
    assembly: [{ virtualPath: 'App.wasm', name: 'App.abcdefghij.wasm', hash: H, cache: 'force-cache' }],
    satelliteResources: { de: [{ virtualPath: 'App.resources.wasm', name: 'App.resources.0123456789.wasm', hash: H }] },
    future: { anything: 1 },
  },
};

test('3.2 keeps assemblies and the runtime in folders of their own', () => {
  const found = json({
    cacheBootResources: true,
    config: ['appsettings.json'],
    resources: {
      assembly: { 'App.dll': H },
      runtime: { 'dotnet.3.2.0.js': H },
      pdb: null,
      satelliteResources: { de: { 'de/App.resources.dll': H } },
    },
  });
  expect(found.manifest).toMatchObject({ release: '3.2', cacheName: 'blazor-resources-/sub/' });
  expect(rows(found)).toEqual([
    ['_framework/_bin/App.dll', 'assembly', 'boot', true],
    ['_framework/wasm/dotnet.3.2.0.js', 'runtime-script', 'boot', true],
    ['_framework/_bin/de/App.resources.dll', 'satellite', 'on-demand', true],
    ['appsettings.json', 'settings', 'boot', undefined],
  ]);
});

test('switching the cache off drops integrity up to 7, and keeps it on 8', () => {
  const assembly = { 'App.dll': H };
  expect(json({ resources: { assembly, runtime: { 'dotnet.7.0.1.abc.js': H } } }).manifest).toMatchObject({
    release: '7',
    bootCache: 'off',
    unenforced: 'switched-off',
  });
  expect(json({ resources: { assembly } }).manifest).toMatchObject({
    release: '8',
    bootCache: 'off',
    unenforced: null,
  });
});

test('9 names files by their fingerprint table, and lists an initializer once', () => {
  const found = json({
    resources: {
      fingerprinting: { 'Äpp.0123456789.wasm': 'Äpp.wasm' },
      assembly: { 'Äpp.0123456789.wasm': H },
      libraryInitializers: { 'a.lib.module.js': H },
      modulesAfterRuntimeReady: { '../a.lib.module.js': H },
    },
  });
  expect(found.files.map(({ name, versioned }) => [name, versioned])).toEqual([
    ['_framework/Äpp.wasm', true],
    ['a.lib.module.js', false],
  ]);
});

test.each([
  ['inlined', 'dotnet.abcde12345.js', `x.withConfig(/*json-start*/${JSON.stringify(net10)}/*json-end*/)`],
  ['as a module', 'dotnet.boot.js', `export const config = /*json-start*/${JSON.stringify(net10)}/*json-end*/;`],
  [
    'bundler-friendly',
    'dotnet.js',
    `/*json-start*/${JSON.stringify(net10).replace('"cache"', '"resolvedUrl": App_wasm, "cache"')}/*json-end*/`,
  ],
  ['minified', 'dotnet.js', `throw 1;x.withConfig(${JSON.stringify(net10).replace(/"(\w+)":/g, '$1:')})`],
  ['with a BOM and CRLF', 'blazor.boot.json', `\ufeff${JSON.stringify(net10, null, 2).replaceAll('\n', '\r\n')}`],
  ['packed for the page to decode', 'blazor.boot.json.br', brotliCompressSync(JSON.stringify(net10))],
  ['renamed', 'start.json', JSON.stringify(net10)],
])('10, %s', (_, name, body) => {
  const found = find(name, body);
  expect(found.manifest).toMatchObject({ release: '10', bootCache: 'http-cache' });
  expect(rows(found)).toEqual([
    ['_framework/App.abcdefghij.wasm', 'assembly', 'boot', true],
    ['_framework/dotnet.runtime.web2r9gqbh.js', 'runtime-script', 'boot', false],
    ['_framework/de/App.resources.0123456789.wasm', 'satellite', 'on-demand', true],
  ]);
});

test('an early 10 manifest has hashes that its loader does not send', () => {
  const found = find('blazor.boot.json', JSON.stringify(net10).replaceAll('"hash"', '"integrity"'));
  expect(found.manifest.unenforced).toBe('early-manifest');
  expect(found.files[0].claims).toEqual([{ by: 'manifest', hash: H, enforced: false }]);
});

test('7 without Blazor', () => {
  const found = find(
    'mono-config.json',
    JSON.stringify({ assemblyRootFolder: 'managed', assets: [{ behavior: 'assembly', name: 'App.dll', hash: H }] }),
  );
  expect(rows(found)).toEqual([['_framework/managed/App.dll', 'assembly', 'boot', true]]);
});

test.each([
  ['<!doctype html>', /HTML page/],
  ['{"resources":', /JSON/],
  ['{}', /no assembly/],
  ['{"resources":{"assembly":[1]}}', /resources\.assembly/],
  [`{"a":${'['.repeat(99)}${']'.repeat(99)}}`, /nested/],
])('%s is said to be unreadable', (body, reason) => {
  expect(find('blazor.boot.json', body).manifest).toMatchObject({
    status: 'unreadable',
    reason: expect.stringMatching(reason),
  });
});

test('a script with no manifest in it is passed over', () => {
  expect(find('dotnet.js', 'x.withConfig(/*! dotnetBootConfig */{})').manifest).toEqual({ status: 'absent' });
});

test('any JSON in any place is read or refused with a reason, and names only http files', () => {
  const name = fc.oneof(
    fc.string({ unit: 'grapheme' }),
    fc.constantFrom('file:///etc/passwd', '//other.test/a', '../../a.dll', '__proto__', 'C:\\a', 'http://['),
  );
  const entries = fc.oneof(fc.dictionary(name, fc.constant(H)), fc.array(fc.record({ name, hash: fc.constant(H) })));
  const group = fc.oneof({ arbitrary: entries, weight: 6 }, fc.dictionary(name, entries), fc.jsonValue());
  const keys = [
    'assembly',
    'runtime',
    'icu',
    'satelliteResources',
    'vfs',
    'libraryInitializers',
    'fingerprinting',
    'future',
  ];
  const resources = fc.record(Object.fromEntries(keys.map((key) => [key, group])), { requiredKeys: ['assembly'] });
  const statuses = new Set();
  fc.assert(
    fc.property(
      fc.oneof(fc.record({ resources }), fc.record({ resources: fc.record({ assembly: entries }) }), fc.jsonValue()),
      (value) => {
        const { manifest, files } = json(value);
        statuses.add(manifest.status);
        if (manifest.status === 'read') expect(files.filter(({ url }) => !/^https?:/.test(url))).toEqual([]);
        else expect(manifest.reason).toMatch(/shape|no assembly|not JSON|nested/);
      },
    ),
    { seed: 6, numRuns: 500 },
  );
  expect([...statuses].sort()).toEqual(['read', 'unreadable']);
});
