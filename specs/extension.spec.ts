// Manifest V3 extensions, loaded into a real browser as "Load unpacked" does it.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { writeExtension } from '../fixtures/extensions.js';
import { expect, expectOnlyError, expectPass, expectRefusal, test as base } from './harness.js';

const test = base.extend({
  extension: async ({ work }, use) => use((options) => writeExtension(join(work, 'clipper'), options)),
});
test.skip(!hasSdk, NO_SDK);

const ALL_PAGES = {
  options_ui: { page: 'app/options.html' },
  side_panel: { default_path: 'app/panel.html' },
  chrome_url_overrides: { newtab: 'app/newtab.html' },
  permissions: ['sidePanel'],
};
const policy = (text) => ({ content_security_policy: { extension_pages: text } });
const policyIn = ({ snippet }) => JSON.parse(`{${snippet}}`);
const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));
const expectClean = ({ run, stdout }) => expect(run.findings, stdout).toEqual([]);

for (const release of [10, 8]) {
  test(`.NET ${release}: each page boots, and its files are verified${release === 10 ? ' @core' : ''}`, async ({
    extension,
    bootlens,
  }) => {
    // Many extensions open a tab when they are installed, which must not be taken for one of ours.
    const files = {
      'worker.js': `chrome.runtime.onInstalled.addListener(() => chrome.tabs.create({ url: 'hello.html' }));`,
      'hello.html': 'Hello',
    };
    const result = await bootlens(['check', await extension({ release, manifest: ALL_PAGES, files })]);
    expectPass(result);
    expectClean(result);
    const { deployments } = result.run;
    expect(
      deployments.map(({ extension: { role }, app, visits }) => [role, app.release, visits[0].boot.outcome]),
    ).toEqual(['popup', 'options', 'side panel', 'newtab'].map((role) => [role, String(release), 'ready']));
    const binaries = deployments[0].files.filter(({ url }) => url.endsWith('.wasm'));
    expect(binaries.length).toBeGreaterThan(20);
    expect(new Set(binaries.map(({ integrity }) => integrity.outcome))).toEqual(new Set(['verified']));
  });

  test(`.NET ${release}: the fixes lead from a published web app to an extension that works`, async ({
    extension,
    check,
  }) => {
    const manifest = { content_security_policy: undefined };
    const refused = expectOnlyError(
      await check(await extension({ release, build: 1, under: '', manifest })),
      'extension/refused reserved-name',
    );
    expect(refused.message).toContain('_framework');
    const moved = await check(await extension({ release, build: 1, manifest }));
    // The second build has followed the fix for the import map, which .NET 8 does not have.
    if (release === 10) expectOnlyError(moved, 'extension/policy import-map');
    const noWasm = expectOnlyError(
      release === 10 ? await check(await extension({ manifest })) : moved,
      'extension/policy wasm-eval',
    );
    if (release === 8) {
      const route = expectOnlyError(
        await check(await extension({ release, build: 1, manifest: policyIn(noWasm) })),
        'extension/page route',
      );
      expect(route.snippet).toBe('@page "/index.html"');
    }
    expectClean(await check(await extension({ release, manifest: policyIn(noWasm) })));
  });

  test(`.NET ${release}: a missing file and a changed one are named`, async ({ extension, check }) => {
    const folder = await extension({ release });
    const framework = join(folder, 'app/_framework');
    const assembly = join(
      framework,
      readdirSync(framework).find((name) => /^Clipper.*wasm$/.test(name)),
    );
    const bytes = readFileSync(assembly);
    rmSync(assembly);
    expectOnlyError(await check(folder), 'integrity/unavailable not-found', [/Clipper/]);
    writeFileSync(assembly, bytes.subarray(0, bytes.length / 2));
    expectOnlyError(await check(folder), 'integrity/mismatch truncated', [/Clipper/]);
  });
}

test('.NET 10: a page without a route is named', async ({ extension, check }) => {
  const folder = await extension({ manifest: { action: { default_popup: 'app/popup.html' } } });
  cpSync(join(folder, 'app/index.html'), join(folder, 'app/popup.html'));
  expect(expectOnlyError(await check(folder), 'extension/page route').snippet).toBe('@page "/popup.html"');
});

for (const source of ["'unsafe-eval'", "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"])
  test(`a policy with ${source.slice(1, 7)} is refused, and the printed one is not`, async ({ extension, check }) => {
    const result = await check(await extension({ manifest: policy(`script-src 'self' ${source}; object-src 'self'`) }));
    const finding = expectOnlyError(result, 'extension/refused insecure-policy');
    expect(finding.message).toContain('Insecure CSP value');
    expectClean(await check(await extension({ manifest: policyIn(finding) })));
  });

test('an inline start script is refused, and works from a file', async ({ extension, check }) => {
  const folder = await extension({ files: { 'app/start.js': 'Blazor.start();' } });
  const page = join(folder, 'app/index.html');
  edit(page, (html) =>
    html.replace('.js"></script>', '.js" autostart="false"></script><script>Blazor.start();</script>'),
  );
  expectOnlyError(await check(folder, { timeout: '8s' }), 'extension/policy inline-script');
  edit(page, (html) => html.replace('<script>Blazor.start();', '<script src="start.js">'));
  expectClean(await check(folder));
});

test('a script from another host is named', async ({ extension, check }) => {
  const folder = await extension();
  edit(join(folder, 'app/index.html'), (html) =>
    html.replace('</head>', '<script src="https://cdn.test/chart.js"></script></head>'),
  );
  expectOnlyError(await check(folder), 'extension/policy remote-script', [/chart\.js/]);
});

const workers = {
  'dotnet.js': ["import { dotnet } from './app/_framework/dotnet.js'; dotnet.create();", 'extension/worker runtime'],
  "Blazor's script": ["import './app/_framework/blazor.webassembly.js';", 'extension/worker runtime'],
  'a mistake': ['chrome.contextMenus.create({});', 'extension/worker error'],
  'a missing import': ["import './gone.js';", 'extension/worker error'],
};
for (const [name, [code, error]] of Object.entries(workers))
  test(`a background worker with ${name} fails the check`, async ({ extension, check }) => {
    const manifest = { background: { service_worker: 'worker.js', type: 'module' } };
    expectOnlyError(await check(await extension({ manifest, files: { 'worker.js': code } })), error);
  });

test('.NET runs in an offscreen document, as the fix for the worker says', async ({ extension, check }) => {
  const files = {
    'worker.js': `chrome.runtime.onMessage.addListener((booted) => chrome.storage.local.set({ booted }));
      chrome.offscreen.createDocument({ url: 'app/offscreen.html', reasons: ['WORKERS'], justification: '.NET' });`,
    'app/offscreen.html': '<script type="module" src="offscreen.js"></script>',
    'app/offscreen.js': `import { dotnet } from './_framework/dotnet.js';
      chrome.runtime.sendMessage((await dotnet.create()).runtimeBuildInfo.productVersion);`,
  };
  const journey = (page) =>
    expect
      .poll(() => page.evaluate('chrome.storage.local.get()'), { timeout: 25_000 })
      .toEqual({ booted: expect.stringMatching(/^10\./) });
  expectClean(
    await check(await extension({ files, manifest: { permissions: ['offscreen', 'storage'] } }), { journey }),
  );
});

test('a plain page is left out, a missing one is an error, and no .NET at all is no pass', async ({
  extension,
  check,
}) => {
  const files = { 'plain.html': '<h1>Options</h1>' };
  const mixed = await check(await extension({ files, manifest: { options_page: 'plain.html' } }));
  expectClean(mixed);
  expect(mixed.run.notes).toContain('/plain.html loads no .NET, so it was not judged.');
  expectOnlyError(
    await check(await extension({ manifest: { action: { default_popup: 'popup.html' } } })),
    'extension/page missing',
  );
  expectOnlyError(
    await check(await extension({ files, manifest: { action: { default_popup: 'plain.html' } } })),
    'boot/no-app unknown',
  );
  const broken = await check(await extension({ files: { 'manifest.json': '{ "manifest_version": 3, "name": ' } }));
  expectOnlyError(broken, 'extension/refused manifest');
});

test("a PWA's manifest.json makes no extension", async ({ copy, check }) => {
  const root = await copy(await builtApp('plain'));
  writeFileSync(join(root, 'manifest.json'), JSON.stringify({ name: 'Plain', start_url: './', display: 'standalone' }));
  const { deployment } = await check(root, { browser: false });
  expect(deployment.url).toMatch(/^http:/);
});

test('measure times it, and the other commands refuse it', async ({ extension, bootlens }) => {
  const folder = await extension();
  const result = await bootlens(['measure', folder, '--runs', '1']);
  expectPass(result);
  expect(result.deployment.timings.map(({ visit, samples }) => [visit, samples.length])).toEqual([
    ['cold', 1],
    ['warm', 1],
  ]);
  expectRefusal(await bootlens(['measure', folder, '--profile', 'slow-4g']), /no network to throttle/);
  for (const command of [
    ['upgrade', folder, folder],
    ['compare', folder, folder],
    ['fix', folder],
    ['serve', folder],
  ])
    expectRefusal(await bootlens(command), /is a browser extension.*Only "check" and "measure"/);
});
