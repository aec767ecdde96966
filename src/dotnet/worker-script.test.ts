import { expect, test } from 'vitest';
import { checksNoHashes, workersRegisteredIn } from './worker-script.js';

const LIST = "self.importScripts('./service-worker-assets.js');";

test.each([
  ['no option', "new Request(url, { cache: 'no-cache' })", true],
  ['the option in a comment', 'new Request(url /*, { integrity: hash } */)', true],
  ['an empty option', "new Request(url, { integrity: '' })", true],
  ['the option', 'new Request(url, { integrity: hash })', false],
  ['the option in short', 'new Request(url, { integrity })', false],
  ['the option set later', 'options.integrity = hash', false],
  ['hashing of its own', "crypto.subtle.digest('SHA-256', bytes)", false],
  ['code from another script', "importScripts('offline.js')", false],
  ['code from a module', "import './offline.js'", false],
  ['a syntax error', 'new Request(', false],
])('a worker with %s', (_, code, expected) => {
  expect(checksNoHashes(LIST + code)).toBe(expected);
});

test('a worker’s address is read only where it is written out', () => {
  const page = "serviceWorker.register('sw.js', {}); serviceWorker.register('sw' + n); serviceWorker.register(url)";
  expect(workersRegisteredIn(page, 'https://app.test/a/')).toEqual(['https://app.test/a/sw.js', undefined, undefined]);
});
