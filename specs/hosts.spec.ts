// A folder under its own host's config, and "bootlens fix".
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { sdkWebConfig } from './cases/edits.js';
import { expect, expectRefusal, test } from './harness.js';
import { write } from './projects.js';

test.skip(!hasSdk, NO_SDK);

const SWEEP = { browser: false };
const POLICY = "default-src 'self'; img-src data:";
const AZURE = 'staticwebapp.config.json';
const windowsText = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;

/** For each host: a config that forbids WebAssembly, with a comment that must outlive the fix. */
const forbidding = [
  {
    host: 'azure-swa',
    file: AZURE,
    line: 4,
    text: () => `{\n  // Ours\n  "globalHeaders": {\n    "Content-Security-Policy": "${POLICY}"\n  }\n}\n`,
    tag: '@core',
  },
  {
    host: 'cloudflare-pages',
    file: '_headers',
    line: 3,
    text: () => `# Ours\n/*\n  Content-Security-Policy: ${POLICY}; upgrade-insecure-requests\n`,
  },
  {
    host: 'netlify',
    file: 'netlify.toml',
    line: 5,
    text: () => `# Ours\n[[headers]]\n  for = "/*"\n  [headers.values]\n    Content-Security-Policy = "${POLICY}"\n`,
  },
  {
    host: 'iis',
    file: '../web.config',
    flags: ['--host', 'iis'],
    line: 5,
    text: (root) =>
      sdkWebConfig(root).replace(
        '<staticContent>',
        `<!-- Ours -->\n    <httpProtocol><customHeaders><add name="Content-Security-Policy" value="${POLICY}" /></customHeaders></httpProtocol>\n    $&`,
      ),
  },
];

for (const { host, file, line, text, flags = [], tag = [] } of forbidding)
  test(
    `on ${host}, a policy that forbids the boot is named by its line, and fix repairs it`,
    { tag },
    async ({ bootlens, copy }) => {
      const root = await copy(await builtApp('startup'));
      const [path, name] = [join(root, file), file.replace('../', '')];
      const original = windowsText(text(root));
      writeFileSync(path, original);
      const broken = await bootlens(['check', 'publish', ...flags]);
      expect(broken.run.findings[0], broken.stdout).toMatchObject({
        rule: 'boot/csp',
        severity: 'error',
        facts: { config: { file: name, line } },
      });
      expect(broken.stdout).toContain(`That comes from ${name}, line ${line}.`);
      if (flags.length === 0) expect(broken.stdout).toContain(`served as ${host}, since it has ${name}`);

      const fixed = await bootlens(['fix', 'publish', ...flags, '--write', path]);
      expect(fixed.code, fixed.stdout + fixed.stderr).toBe(0);
      expect(fixed.stdout).toMatch(/error +boot\/csp \(import-map\) +cured/);
      expect(fixed.stdout.slice(fixed.stdout.indexOf('\nAfter'))).not.toMatch(/cache\/|boot\//);
      const written = readFileSync(path, 'utf8');
      expect(written).toMatch(
        /^\ufeff[^]*Ours[^]*script-src 'self' 'wasm-unsafe-eval' 'sha256-[^']+'; default-src 'self'; img-src data:/,
      );
      expect(written).not.toMatch(/[^\r]\n/);

      const again = await bootlens(['fix', 'publish', ...flags, '--write', path]);
      expect([again.code, again.stdout.trim().split('\n').at(-1)]).toEqual([0, 'Nothing to change.']);
      expect(readFileSync(path, 'utf8')).toBe(written);
    },
  );

test('without --write, fix prints a diff and changes nothing', async ({ bootlens, copy, work }) => {
  const root = await copy(await builtApp('startup', 8));
  write(work, { 'bootlens.config.json': SWEEP });
  const before = readdirSync(work, { recursive: true });
  const { code, stdout } = await bootlens(['fix', 'publish', '--host', 'azure-swa']);
  expect(code).toBe(0);
  expect(stdout).toContain(`+++ ${join('publish', 'wwwroot', AZURE)}`);
  expect(stdout).toContain('+    "rewrite": "/index.html"');
  // No binary of .NET 8 has a fingerprint.
  expect(stdout).not.toMatch(/\*\.wasm/);
  expect(readdirSync(work, { recursive: true })).toEqual(before);

  expectRefusal(await bootlens(['fix', 'publish']), /has no sign of its host. Name one with --host/);
  expectRefusal(
    await bootlens(['fix', 'publish', '--host', 'netlify', '--write', 'notes.txt']),
    /takes a file named _headers or/,
  );
  write(work, { 'nginx.conf': 'server {}' });
  expectRefusal(
    await bootlens(['fix', 'publish', '--host', 'nginx', '--write', 'nginx.conf']),
    /did not write nginx.conf/,
  );
  write(root, { [AZURE]: '{\n  "routes": [}' });
  expectRefusal(
    await bootlens(['fix', 'publish', '--write', join(root, AZURE)]),
    /refuses staticwebapp.config.json, line 2/,
  );
  expectRefusal(await bootlens(['fix', await builtApp('web'), '--host', 'iis']), /serves its own files/);
});

for (const [host, file, text] of [
  ['azure-swa', AZURE, '{ "routes": [{ "route": "/*", "headers": { "cache-control": "max-age=86400" } }] }'],
  ['cloudflare-pages', '_headers', '/*\n  Cache-Control: max-age=86400\n'],
  ['netlify', '_headers', '/*\n  Cache-Control: max-age=86400\n'],
])
  test(`on ${host}, the user's own rule that caches everything is named, and overruled for the app's files`, async ({
    bootlens,
    check,
    copy,
    work,
  }) => {
    const root = await copy(await builtApp('startup', 8));
    write(work, { 'bootlens.config.json': SWEEP, [`publish/wwwroot/${file}`]: text });
    const risks = async () =>
      (await check(root, { ...SWEEP, host })).run.findings.filter(({ rule }) => rule === 'cache/stale-risk');
    expect(await risks()).toMatchObject([{ facts: { config: { file } } }]);
    await bootlens(['fix', 'publish', '--host', host, '--write', join(root, file)]);
    expect(await risks()).toEqual([]);
    expect(readFileSync(join(root, file), 'utf8')).toContain('max-age=86400');
  });

test('on IIS, rules that send the .br files are followed, and fix puts its own before them', async ({
  bootlens,
  check,
  copy,
  work,
}) => {
  const root = await copy(await builtApp('startup'));
  const isPacked = '<add input="{HTTP_URL}" pattern="\\.br$" />';
  const packing = `<rule name="Brotli" stopProcessing="true"><match url=".+\\.wasm$" />
    <conditions><add input="{HTTP_ACCEPT_ENCODING}" pattern="br" /></conditions><action type="Rewrite" url="{R:0}.br" /></rule>`;
  const labelling = `<outboundRules><rule name="Label" preCondition="Packed" stopProcessing="true">
    <match serverVariable="RESPONSE_Content_Encoding" pattern=".*" /><action type="Rewrite" value="br" /></rule>
    <preConditions><preCondition name="Packed">${isPacked}</preCondition></preConditions></outboundRules>`;
  const config = sdkWebConfig(root)
    .replace('</staticContent>', '<mimeMap fileExtension=".wasm.br" mimeType="application/wasm" />$&')
    .replace('<rule name="SPA', (rest) => packing + rest)
    .replace('</rewrite>', (rest) => labelling + rest);
  write(work, { 'publish/web.config': config, 'bootlens.config.json': SWEEP });
  expect((await bootlens(['fix', 'publish', '--host', 'iis', '--write', 'publish/web.config'])).code).toBe(0);
  const result = await check(root, { ...SWEEP, host: 'iis' });
  expect(result.run.findings, result.stdout).toEqual([]);
  expect(result.deployment.files.find(({ kind }) => kind === 'native').answers[0].headers).toMatchObject({
    'content-encoding': 'br',
    'content-type': 'application/wasm',
    'cache-control': 'max-age=31536000, immutable',
  });
});
