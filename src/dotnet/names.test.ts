import { expect, test } from 'vitest';
import { fingerprintOf, satisfies } from './hashes.js';
import { looksVersioned, plainRuntimeName } from './names.js';

test('a fingerprint follows from the hash, as in published builds', () => {
  expect(fingerprintOf('sha256-SZLtQnRc0JkwqHab0VUVP7T3uBPSeYzxzDnpxPpUnHk=')).toBe('tjcz0u77k5');
  expect(fingerprintOf('sha256-8fItetYY8kQ0ww6oxwTLiT3oXlBwHKumbeP2pRF4yTc=')).toBe('tptq2av103');
});

test('only the strongest algorithm of an integrity value counts', () => {
  expect(satisfies('sha256-aa sha384-bb sha384-cc', ['sha256-zz', 'sha384-cc'])).toBe(true);
  expect(satisfies('sha256-aa sha384-bb', ['sha256-aa', 'sha384-zz'])).toBe(false);
});

test.each([
  ['dotnet.3.2.0.js', 'dotnet.js'],
  ['dotnet.native.8.0.24.k9pktsok4d.js', 'dotnet.native.js'],
  ['dotnet.native.wasm', 'dotnet.native.wasm'],
  ['dotnet.native.worker.mjs', 'dotnet.native.worker.mjs'],
  ['dotnet.timezones.blat', 'dotnet.timezones.blat'],
])('%s is %s in every build', (name, plain) => expect(plainRuntimeName(name)).toBe(plain));

test.each([
  ['app.3f2a9c1b.js', true],
  ['App.w3qd1tpl0e.styles.css', true],
  ['lib/jquery-3.7.1.min.js', true],
  ['site.css?v=7', true],
  ['bootstrap5.bundle.min.js', false],
  ['blazor.webassembly.js', false],
  ['Radzen.components.js', false],
])('%s looks versioned: %s', (path, expected) => expect(looksVersioned(`https://app.test/${path}`)).toBe(expected));
