import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAzureConfig } from '../azure/read.js';
import { readWebConfig } from '../iis/read.js';
import { readHeadersFile } from '../rule-files/headers-file.js';
import { readNetlifyToml } from '../netlify/read-toml.js';
import { readRedirectsFile } from '../rule-files/redirects-file.js';
import { Remarks } from './text.js';

const readers = {
  azure: readAzureConfig,
  iis: readWebConfig,
  toml: readNetlifyToml,
  'Cloudflare headers': (file, remarks) => readHeadersFile(file, 'cloudflare-pages', remarks),
  'Netlify headers': (file, remarks) => readHeadersFile(file, 'netlify', remarks),
  'Cloudflare redirects': (file, remarks) => readRedirectsFile(file, 'cloudflare-pages', remarks),
  'Netlify redirects': (file, remarks) => readRedirectsFile(file, 'netlify', remarks),
};

function remarksOn(format, text, encoding = 'utf-8') {
  const remarks = new Remarks();
  readers[format]({ name: 'file', path: 'file', text, encoding }, remarks);
  return remarks.all.map(({ kind, line }) => `${kind} ${line}`);
}

const server = (xml) => `<configuration><system.webServer>\n${xml}\n</system.webServer></configuration>`;
const rules = (xml) => server(`<rewrite><rules>\n${xml}\n</rules></rewrite>`);

test.each([
  ['azure', '// Ours\n{ "routes": [{ "route": "/a" },], }', []],
  ['azure', '', ['rejected 1']],
  ['azure', '{\n"routes": [\n{ "rewrite": "/a" }]}', ['rejected 3']],
  ['azure', '{"routes": [{ "route": "/*" },\n{ "route": "/a" }]}', ['rejected 2']],
  ['azure', '{"routes": [{ "route": "/a" },\n{ "route": "/a" }]}', ['rejected 2']],
  ['azure', '{"routes": [{ "route": "/a", "methods": ["GET"] },\n{ "route": "/a", "methods": ["PUT"] }]}', []],
  ['azure', '{"routes": [{ "route": "/credits" },\n{ "route": "/credits/" }]}', ['rejected 2']],
  ['azure', '{"routes": [{ "route": "/credits/" },\n{ "route": "credits" }]}', ['rejected 2']],
  ['azure', '{"routes": [{ "route": "/credits" },\n{ "route": "/credits/*" }]}', []],
  ['azure', '{"routes": [{ "route": "/*/a/*" }]}', ['rejected 1']],
  ['azure', `{}${' '.repeat(21_000)}`, ['rejected 1']],
  ['azure', '{\n"trailingSlash": "always",\n"globalHeaders": { "A b": "c" } }', ['not-modelled 2', 'not-modelled 3']],
  ['iis', '<configuration>\n<a></configuration>', ['rejected 2']],
  ['iis', server('<staticContent>\n<mimeMap fileExtension=".json" mimeType="a/b" /></staticContent>'), ['rejected 3']],
  [
    'iis',
    server(
      '<staticContent><remove fileExtension=".json" /><mimeMap fileExtension=".json" mimeType="a/b" /></staticContent>',
    ),
    [],
  ],
  ['iis', server('<rewrite><rules /></rewrite>\n<rewrite><rules /></rewrite>'), ['rejected 3']],
  ['iis', server('<rewrite>\n<rules configSource="rewrite.config" /></rewrite>'), ['not-modelled 3']],
  ['iis', server('<staticContent configSource="types.config" />'), ['not-modelled 2']],
  ['iis', server('<httpErrors configSource="errors.config" />'), ['not-modelled 2']],
  ['iis', server('<staticContent configSource="types.config">\n<clear /></staticContent>'), ['rejected 2']],
  ['iis', rules('<rule name="a" />\n<remove name="a" />\n<rule name="a" />'), []],
  ['iis', server('<httpErrors />'), ['not-modelled 2']],
  ['iis', rules('<rule name="a" />\n<rule name="A" />'), ['rejected 4']],
  [
    'iis',
    rules('<rule name="www"><conditions><add input="{HTTP_HOST}" pattern="^www" /></conditions></rule>'),
    ['not-modelled 3'],
  ],
  ['toml', '[build]\npublish = "wwwroot"\n[[redirects]]\nfrom = "/*"\nto = "/index.html"\nstatus = 200', []],
  ['toml', '[build]\npublish = wwwroot', ['rejected 2']],
  [
    'toml',
    '[[headers]]\nfor = "/*"\n[[headers]]\nvalues = {}\n[[edge_functions]]\npath = "/*"',
    ['not-modelled 5', 'ignored 3'],
  ],
  ['toml', '[[redirects]]\nfrom = "/*"\nto = "/de"\nconditions = { Language = ["de"] }', ['not-modelled 1']],
  [
    'Cloudflare headers',
    'A: b\n/*\n  ! A\n  A b\nhttps://a.example/*\n  A: b',
    ['ignored 1', 'ignored 4', 'not-modelled 5'],
  ],
  ['Cloudflare headers', '/*\n  A: b\n/*\n  C: d', ['ignored 1']],
  ['Netlify headers', '/*\n  A: b\n/*\n  C: d\n  ! A', ['ignored 5']],
  ['Cloudflare redirects', '/* /index.html 200\n/a /b 404\n/c /d 200!\n/e /f', ['ignored 1', 'ignored 2', 'ignored 3']],
  [
    'Netlify redirects',
    '/* /index.html 200\n/a\n/api/* https://api.example/:splat 200\n/b /c 302 Country=de',
    ['ignored 2', 'not-modelled 3', 'not-modelled 4'],
  ],
])('%s: %j gives %j, with either line ending', (format, text, remarks) => {
  expect(remarksOn(format, text)).toEqual(remarks);
  expect(remarksOn(format, text.replaceAll('\n', '\r\n'))).toEqual(remarks);
});

test('a _headers file in UTF-16 is one that the host can’t read', () => {
  expect(remarksOn('Netlify headers', '/*\n  A: b', 'utf-16le')).toEqual(['rejected 1']);
});

const pieces = [
  '/*',
  '/a',
  ':',
  ' ',
  '\n',
  '!',
  '#',
  '200',
  '{',
  '}',
  '[',
  ']',
  '"',
  '=',
  ',',
  '"routes"',
  '[[headers]]',
  '<',
  '>',
  '<configuration>',
  '</configuration>',
];

test.each(Object.keys(readers))('%s: no text makes the reader throw, or name a line that is not there', (format) => {
  const texts = fc.array(fc.oneof(fc.constantFrom(...pieces), fc.string())).map((parts) => parts.join(''));
  fc.assert(
    fc.property(texts, (text) =>
      remarksOn(format, text).every((remark) => Number(remark.split(' ')[1]) <= text.split('\n').length),
    ),
    { seed: 1, numRuns: 300 },
  );
});
