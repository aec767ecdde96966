import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { targetsOf } from '../commands/targets.js';
import { configSchema } from '../model/config.js';
import { configFrom, loadConfig } from './load.js';
import { planFrom } from './plan.js';

const folder = mkdtempSync(join(tmpdir(), 'config-'));
afterAll(() => rmSync(folder, { recursive: true }));

function load(content, name = 'config.json') {
  writeFileSync(join(folder, name), content);
  return loadConfig(join(folder, name));
}

const TEXT = '{\r\n // ours\r\n "targets": { "pr": "bin\\\\Äpp", "live": "localhost:5000", },\r\n}';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a BOM', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16, as PowerShell writes it', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16, big-endian', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('%s', async (_, bytes) => {
  expect(planFrom(await load(bytes), []).targets).toEqual([
    { name: 'pr', target: join(folder, 'bin', 'Äpp') },
    { name: 'live', target: 'localhost:5000' },
  ]);
});

test.each([
  ['{ "tragets": {} }', 'tragets: there is no such key. Did you mean "targets"?'],
  [
    '{ "targets": { "a": { "url": "x", "basicauth": "a:b" } } }',
    'targets.a.basicauth: there is no such key. Did you mean "basicAuth"?',
  ],
  ['{ "host": "tomcat" }', 'host: expected one of'],
  ['{ "rules": { "boot/csp": "warn" } }', 'rules.boot/csp: expected one of'],
  ['{\n"out": "C:\\out" }', 'on line 2. In a Windows path'],
  ['{ "crawl": "5" }', 'crawl: expected true or false, or a number.'],
  ['{ "targets": { "a": { "url": "x", "timeout": true } } }', 'targets.a.timeout: expected a number, or a string.'],
  ['', 'is empty'],
  [Buffer.from('{\n"out": "Büro" }', 'latin1'), 'on line 2 that is not UTF-8'],
])('%j is refused with its place', (text, message) => expect(load(text)).rejects.toThrow(message));

test.each(Object.keys(configSchema.shape))('a value of the wrong type for %s is told what is expected', (key) => {
  const values = [null, true, 1.5, [null], { a: null }, [{ a: null }], { a: [null] }];
  const refusals = values.flatMap((value) => {
    try {
      configFrom({ [key]: value }, 'config');
      return [];
    } catch (error) {
      return [error.message];
    }
  });
  expect(refusals).not.toEqual([]);
  for (const message of refusals) expect(message).toMatch(/expected \S|must be|no such key|write it like/);
});

test('flags beat a target’s options, which beat the shared ones', async () => {
  const source = `export default { locale: 'de', timeout: '5s', headers: { a: '1' }, targets: { x: { url: 'http://x', locale: 'fr', timeout: '6s', headers: { b: '2' } } } }`;
  const { targets } = planFrom(await load(source, 'config.mjs'), ['x'], { timeout: '7s', headers: { c: '3' } });
  expect(targetsOf(targets, {})[0].settings).toMatchObject({
    locale: 'fr',
    timeout: 7000,
    headers: { a: '1', b: '2', c: '3' },
  });
});

test('a mistyped rule gives the nearest one', () => {
  expect(() => targetsOf('http://x', { rules: { 'cache/stalerisk': 'off' } })).toThrow(
    'Did you mean "cache/stale-risk"?',
  );
});
