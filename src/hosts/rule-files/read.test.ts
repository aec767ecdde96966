import { expect, test } from 'vitest';
import type { ConfigFile } from '../../model/hosting.js';
import { Remarks } from '../config/text.js';
import { readHeadersFile } from './headers-file.js';
import { readNetlifyToml } from '../netlify/read-toml.js';
import { readRedirectsFile } from './redirects-file.js';

const file = (...lines: string[]): ConfigFile => ({
  name: 'file',
  path: 'file',
  text: lines.join('\n'),
  encoding: 'utf-8',
});

test('a rule for a role needs no target', () => {
  const remarks = new Remarks();
  const rule = { from: '/admin/*', to: '/admin/:splat', status: 200, force: true, roles: ['admin', 'editor'] };
  const toml = file(
    '[[redirects]]',
    'from = "/admin/*"',
    'status = 200',
    'force = true',
    'conditions = { Role = ["admin", "editor"] }',
  );
  expect(readRedirectsFile(file('/admin/*  200!  Role=admin,editor'), 'netlify', remarks)).toMatchObject([rule]);
  expect(readNetlifyToml(toml, remarks).redirects).toMatchObject([rule]);
  expect(remarks.all).toEqual([]);
});

test.each([
  ['/a/* /de 302 Country=de', '/a/*'],
  ['/a/* 200! Role=admin Cookie=b', '/a/*'],
  ['/a id=:id /b/:id', '/a'],
  ['https://old.example/a/* https://new.example/:splat', '/a/*'],
  ['/api/* https://api.example/:splat 200', '/api/*'],
])('the remark on %j has the pattern %j', (line, pattern) => {
  const remarks = new Remarks();
  readRedirectsFile(file(line), 'netlify', remarks);
  expect(remarks.all).toMatchObject([{ kind: 'not-modelled', pattern }]);
});

test.each(['netlify', 'cloudflare-pages'] as const)(
  'on %s, lines that end in CR are one line, and that is reported',
  (dialect) => {
    const remarks = new Remarks();
    expect(readHeadersFile(file('/*\r  A: b\r'), dialect, remarks).flatMap(({ set }) => [...set])).toEqual([]);
    expect(readRedirectsFile(file('# Ours\r/a /b\r'), dialect, remarks)).toEqual([]);
    expect(remarks.all.map(({ kind, line, text }) => [kind, line, text.includes('CR alone')])).toEqual([
      ['ignored', 1, true],
      ['ignored', 1, true],
    ]);
  },
);

test('each entry of an inline array has its own line', () => {
  const remarks = new Remarks();
  const { headers, redirects } = readNetlifyToml(
    file(
      '# Ours',
      'redirects = [ # {',
      '  { from = "/a", to = "/{b]", conditions = { Role = ["c"] } },',
      '',
      '  { from = "/*", to = "/index.html", status = 200 },',
      ']',
      'headers = [{ for = "/*", values = { A = "b" } }]',
    ),
    remarks,
  );
  expect(redirects.map(({ from, place }) => [from, place.line])).toEqual([
    ['/a', 3],
    ['/*', 5],
  ]);
  expect(headers.map(({ set }) => set.get('a'))).toEqual([{ value: 'b', place: { file: 'file', line: 7 } }]);
  expect(remarks.all).toEqual([]);
});
