import {
  APP_ASSEMBLY,
  bootCacheOff,
  delayed,
  editBytes,
  editText,
  extraFile,
  inHead,
  page,
  setHeaders,
  startedWith,
  withFlippedByte,
} from '../fixtures/faults.js';
import { LOADER_TAG } from '../fixtures/real-apps.js';
import { expect, expectAgreement, expectOnlyError, expectPass, fileNames, test, warningsOf } from './harness.js';

test('the boot cache is switched off', async ({ site, check }) => {
  const server = await site('9', [bootCacheOff]);
  const result = await check(server.url);
  expect(expectOnlyError(result, 'cache/warm-revalidation cache-disabled').urls).toHaveLength(198);
  expectAgreement(server.log, result.deployment.visits);
});

test('a plain-HTTP origin has no Cache Storage', async ({ site, bootlens }) => {
  const server = await site('8');
  const result = await bootlens([
    'check',
    server.url.replace('127.0.0.1', 'app.test'),
    '--resolve',
    'app.test=127.0.0.1',
  ]);
  expect(expectOnlyError(result, 'cache/warm-revalidation insecure-origin').urls).toHaveLength(198);
  expectAgreement(server.log, result.deployment.visits);
});

test('no-store on .NET 10', { tag: '@core' }, async ({ site, check }) => {
  const server = await site('10', [setHeaders(/./, { 'cache-control': 'no-store' })]);
  const result = await check(server.url);
  expect(expectOnlyError(result, 'cache/warm-download no-store').urls).toHaveLength(204);
  expectAgreement(server.log, result.deployment.visits);
});

test('no-store does not hurt the binaries of a loader with Cache Storage', async ({ site, check }) => {
  const server = await site('3.2', [setHeaders(/./, { 'cache-control': 'no-store' })]);
  expectPass(await check(server.url));
});

test('a .NET 10 manifest without force-cache revalidates, even what is immutable', async ({ site, check }) => {
  const server = await site('10', [
    editText(/dotnet\.js$/, (text) => text.replace(/,\s*"cache": "force-cache"/g, '')),
    setHeaders(/\.wasm$/, { 'cache-control': 'max-age=31536000, immutable' }),
  ]);
  expectOnlyError(await check(server.url), 'cache/warm-revalidation loader-revalidates');
});

test('a poisoned Cache Storage entry', async ({ site, check }) => {
  // The app's own fetch skips the integrity check, and the host is right again by the time of the sweep.
  let served = 0;
  const server = await site('7', [
    startedWith(`{ loadBootResource: (type, name, uri) => (type === 'assembly' ? fetch(uri) : undefined) }`),
    editBytes(/System\.Xml\.XPath\.dll$/, (bytes) => (served++ === 0 ? withFlippedByte(bytes) : bytes)),
  ]);
  const finding = expectOnlyError(await check(server.url), 'cache/storage corrupt-entry', [/System\.Xml\.XPath\.dll$/]);
  expect(finding.evidence[0].actual).not.toBe(finding.evidence[0].expected);
});

test('an entry that never reaches Cache Storage', async ({ site, check }) => {
  const refusing = `const { put } = Cache.prototype; Cache.prototype.put = function (key, body) { return key.includes('mscorlib') ? Promise.reject() : put.call(this, key, body); }`;
  const server = await site('3.2', [page({ scripts: `<script>${refusing}</script>${LOADER_TAG}` })]);
  const result = await check(server.url);
  expectOnlyError(result, 'cache/storage missing-entry', [/mscorlib\.dll$/]);
  expect(result.run.findings[1]).toMatchObject({
    rule: 'cache/warm-revalidation',
    causedBy: { rule: 'cache/storage' },
  });
});

test('files with stable names that browsers may reuse are a warning', async ({ site, check }) => {
  const server = await site('9', [
    setHeaders(/./, { 'cache-control': 'max-age=86400' }),
    setHeaders(/^index\.html$/, { 'cache-control': undefined, 'last-modified': new Date().toUTCString() }),
  ]);
  const result = await check(server.url);
  expectPass(result);
  expect(warningsOf(result).sort()).toEqual([
    'cache/stale-risk heuristic',
    'cache/stale-risk max-age',
    'delivery/compression uncompressed',
  ]);
  expect(fileNames(result.run.findings.find(({ cause }) => cause === 'max-age')).sort()).toEqual([
    'Microsoft.AspNetCore.Components.CustomElements.lib.module.js',
    'blazor.webassembly.js',
    'dotnet.js',
  ]);
  expectAgreement(server.log, result.deployment.visits);
});

test('a request that shares the download of another one did not reach the server', async ({ site, check }) => {
  const server = await site('3.2', [
    inHead(`<script>for (const cache of ['no-cache', 'force-cache'])
      fetch('menu.json', { cache }).then((response) => response.text());</script>`),
    delayed(/^menu\.json$/, 300),
    extraFile(/^menu\.json$/, '[]', 'application/json'),
  ]);
  const { visits } = (await check(server.url)).deployment;
  expectAgreement(server.log, visits);
  expect(visits[0].requests.filter(({ url }) => url.endsWith('menu.json')).map(({ source }) => source)).toEqual([
    'network',
    'http-cache',
  ]);
});

test('a flipped byte in an assembly', async ({ site, check }) => {
  const server = await site('8', [editBytes(APP_ASSEMBLY, withFlippedByte)]);
  const result = await check(server.url);
  expectOnlyError(result, 'integrity/mismatch other-build');
  expect(result.run.findings.slice(0, 2)).toMatchObject([
    { rule: 'integrity/mismatch', severity: 'error', urls: [expect.stringMatching(APP_ASSEMBLY)] },
    { rule: 'boot/failed', causedBy: { rule: 'integrity/mismatch' } },
  ]);
  expect(result.deployment.visits[0].boot.outcome).toBe('failed');
  expect(result.deployment.files.filter(({ integrity }) => integrity.outcome === 'mismatch')).toMatchObject([
    { name: '_framework/Piral.Blazor.Core.wasm', integrity: { enforced: true } },
  ]);
});
