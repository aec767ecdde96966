import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { readAzureConfig } from '../azure/read.js';
import { writeAzureConfig } from '../azure/write.js';
import { writeCloudflareRedirects } from '../cloudflare/write.js';
import { readWebConfig } from '../iis/read.js';
import { webConfigWriter } from '../iis/write.js';
import { elementsAt, parseXml } from '../iis/xml.js';
import { writeNetlifyToml } from '../netlify/write.js';
import { headersFileWriter } from '../rule-files/write.js';
import { exampleLayout as layout, IMMUTABLE } from './layout.js';
import { repairPolicy } from './repair-policy.js';
import { Remarks } from './text.js';

const everything = {
  layout,
  immutable: layout.fingerprinted,
  stale: ['/css/app.css'],
  revalidate: true,
  types: { '.wasm': 'application/wasm' },
  fallback: true,
  compression: true,
  isolation: true,
};
const WEB_CONFIG = `<configuration>
  <system.webServer>
    <!-- Ours -->
    <staticContent>
      <clientCache cacheControlMode="NoControl" />
    </staticContent>
    <rewrite />
  </system.webServer>
</configuration>
`;

test.each([
  ['staticwebapp.config.json', writeAzureConfig, '{\n  // Ours\n  "routes": []\n}\n'],
  ['_headers', headersFileWriter('cloudflare-pages'), '# Ours\n/css/app.css\n  Cache-Control: max-age=9\n  A: b\n'],
  ['_redirects', writeCloudflareRedirects, '# Ours\n/a /b\n'],
  ['netlify.toml', writeNetlifyToml, '# Ours\n[build]\n'],
  ['web.config', webConfigWriter('wwwroot/'), WEB_CONFIG],
])('%s keeps its comments and line endings, and a second merge changes nothing', (_, write, text) => {
  const original = text.replaceAll('\n', '\r\n');
  const merged = write(original, everything);
  expect(merged.length).toBeGreaterThan(original.length);
  expect(merged).toContain('Ours');
  expect(merged).not.toMatch(/[^\r]\n/);
  expect(write(merged, everything)).toBe(merged);
  expect(write(original, { layout })).toBe(original);
});

test('on Static Web Apps, a new route keeps the roles and headers of the one that it goes before', () => {
  const own = { route: '/*', allowedRoles: ['staff'], headers: { 'X-Frame-Options': 'DENY' } };
  const text = writeAzureConfig(
    JSON.stringify({ routes: [{ route: '/login', redirect: '/.auth/login/aad' }, own] }),
    everything,
  );
  const { routes } = parse(text);
  expect(routes.at(-1)).toEqual(own);
  expect(routes).toContainEqual({
    ...own,
    route: '/_framework/*.wasm',
    headers: { ...own.headers, 'Cache-Control': IMMUTABLE },
  });
  expect(routes.filter(({ allowedRoles }) => !allowedRoles).map(({ route }) => route)).toEqual(['/login']);
  const remarks = new Remarks();
  readAzureConfig({ text }, remarks);
  expect(remarks.all).toEqual([]);
});

/** From IIS's documented schema: the attributes and children of each element that is written. */
const IIS_SCHEMA = {
  'system.webServer': 'staticContent rewrite httpCompression httpProtocol',
  staticContent: 'remove mimeMap clientCache',
  remove: 'fileExtension mimeType name',
  mimeMap: 'fileExtension mimeType',
  clientCache: 'cacheControlMode',
  rewrite: 'rules outboundRules',
  rules: 'rule',
  outboundRules: 'rule',
  rule: 'name stopProcessing match conditions action',
  match: 'url negate serverVariable pattern',
  conditions: 'add',
  add: 'input pattern matchType negate mimeType enabled name value',
  action: 'type url value',
  httpCompression: 'dynamicTypes',
  dynamicTypes: 'remove add',
  httpProtocol: 'customHeaders',
  customHeaders: 'remove add',
};

test.each([WEB_CONFIG, ''])('a web.config gets no section twice, and only what the schema has: %#', (original) => {
  const text = webConfigWriter('wwwroot/')(original, everything);
  const remarks = new Remarks();
  const config = readWebConfig({ text }, remarks);
  expect(remarks.all).toEqual([]);
  expect(config.settingsFor('index.html').cacheControl.value).toBe('no-cache');
  const strangersIn = ({ name, attributes, children }) => [
    ...[...Object.keys(attributes), ...children.map((child) => child.name)].filter(
      (each) => !IIS_SCHEMA[name].split(' ').includes(each),
    ),
    ...children.flatMap(strangersIn),
  ];
  expect(elementsAt(parseXml(text), 'configuration', 'system.webServer').map(strangersIn)).toEqual([[]]);
});

test.each([
  ["default-src 'self'", "script-src 'self' 'wasm-unsafe-eval' 'sha256-a'; default-src 'self'"],
  ["default-src 'none'; script-src 'self'", "default-src 'none'; script-src 'wasm-unsafe-eval' 'sha256-a' 'self'"],
  ["script-src 'self' 'unsafe-inline'", "script-src 'wasm-unsafe-eval' 'self' 'unsafe-inline'"],
  [
    "script-src-elem 'self'; script-src 'self'",
    "script-src-elem 'sha256-a' 'self'; script-src 'wasm-unsafe-eval' 'self'",
  ],
  ["script-src 'self' 'unsafe-eval' 'sha256-a'", "script-src 'self' 'unsafe-eval' 'sha256-a'"],
])('the policy %s becomes %s', (policy, repaired) => {
  const textWith = (value) =>
    `/admin/*\n  Content-Security-Policy: script-src 'none'\n/*\n  Content-Security-Policy: ${value}\n`;
  const needs = { keyword: "'wasm-unsafe-eval'", hashes: ["'sha256-a'"] };
  expect(repairPolicy(textWith(policy), { file: '_headers', line: 4 }, policy, needs)).toBe(textWith(repaired));
});
