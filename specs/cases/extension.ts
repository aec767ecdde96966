// Manifest V3 extensions, loaded into a real browser as "Load unpacked" does it.
import { cpSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'bootlens/playwright';
import { write } from '../projects.js';
import { editOnDisk, SWEEP_ONLY } from './edits.js';

const NO_POLICY = { content_security_policy: undefined };
const PLAIN_PAGE = { 'plain.html': '<h1>Options</h1>' };
const policyIn = ({ snippet }) => JSON.parse(`{${snippet}}`);
const isClean = ({ run }) => expect(run.findings).toEqual([]);
const withWorker = (code) => ({
  manifest: { background: { service_worker: 'worker.js', type: 'module' } },
  files: { 'worker.js': code },
});

export default [
  // One fix after the other leads from a published web app to an extension that works. The second build has followed those for its sources.
  [10, 8].map((release) => [
    {
      when: `on .NET ${release}, a web app's _framework is at the top`,
      first: 'extension/refused reserved-name',
      message: '_framework',
      uncovers: [release === 10 ? 'extension/policy import-map' : 'extension/policy wasm-eval'],
      cure: ({ extension }, fix) => extension({ release, build: 1, manifest: NO_POLICY, ...(!fix && { under: '' }) }),
    },
    {
      when: `on .NET ${release}, the manifest does not allow WebAssembly`,
      first: 'extension/policy wasm-eval',
      holdsAfter: isClean,
      cure: ({ extension }, fix) => extension({ release, manifest: fix ? policyIn(fix) : NO_POLICY }),
    },
    [
      ['missing', 'integrity/unavailable not-found', (path) => rmSync(path)],
      ['cut off', 'integrity/mismatch truncated', (path) => truncateSync(path, 999)],
    ].map(([what, first, spoil]) => ({
      when: `on .NET ${release}, an assembly is ${what}`,
      first,
      files: [/Clipper/],
      async make({ extension }) {
        const folder = await extension({ release });
        const framework = join(folder, 'app/_framework');
        spoil(
          join(
            framework,
            readdirSync(framework).find((name) => /^Clipper.*wasm$/.test(name)),
          ),
        );
        return folder;
      },
    })),
  ]),
  {
    when: 'the page has an import map',
    first: 'extension/policy import-map',
    holdsAfter: isClean,
    cure: ({ extension }, fix) => extension({ build: fix ? 2 : 1 }),
  },
  {
    when: 'the app has no route for its page',
    first: 'extension/page route',
    says: '@page "/index.html"',
    holdsAfter: isClean,
    cure: ({ extension }, fix) => extension({ release: 8, build: fix ? 2 : 1 }),
  },
  {
    when: 'on .NET 10, a second page has no route',
    first: 'extension/page route',
    says: '@page "/popup.html"',
    async make({ extension }) {
      const folder = await extension({ manifest: { action: { default_popup: 'app/popup.html' } } });
      cpSync(join(folder, 'app/index.html'), join(folder, 'app/popup.html'));
      return folder;
    },
  },
  ["'unsafe-eval'", "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"].map((source) => ({
    when: `the policy has ${source.slice(1, 7)}`,
    first: 'extension/refused insecure-policy',
    message: 'Insecure CSP value',
    holdsAfter: isClean,
    cure: ({ extension }, fix) =>
      extension({
        manifest: fix
          ? policyIn(fix)
          : { content_security_policy: { extension_pages: `script-src 'self' ${source}; object-src 'self'` } },
      }),
  })),
  {
    when: 'an inline script starts Blazor',
    first: 'extension/policy inline-script',
    holdsAfter: isClean,
    async cure({ extension }, fix) {
      const folder = await extension({ files: { 'app/start.js': 'Blazor.start();' } });
      const start = fix ? '<script src="start.js">' : '<script>Blazor.start();';
      editOnDisk(folder, 'app/index.html', (html) =>
        html.replace('.js"></script>', `.js" autostart="false"></script>${start}</script>`),
      );
      return [folder, !fix && { timeout: '8s' }];
    },
  },
  {
    when: 'a script comes from another host',
    first: 'extension/policy remote-script',
    files: [/chart\.js/],
    async make({ extension }) {
      const folder = await extension();
      editOnDisk(folder, 'app/index.html', (html) =>
        html.replace('</head>', '<script src="https://cdn.test/chart.js"></script></head>'),
      );
      return folder;
    },
  },
  [
    ["Blazor's script", "import './app/_framework/blazor.webassembly.js';", 'runtime'],
    ['a mistake', 'chrome.contextMenus.create({});', 'error'],
    ['a missing import', "import './gone.js';", 'error'],
  ].map(([what, code, cause]) => ({
    when: `the background worker has ${what}`,
    first: `extension/worker ${cause}`,
    make: ({ extension }) => extension(withWorker(code)),
  })),
  {
    when: 'the background worker starts .NET',
    first: 'extension/worker runtime',
    says: 'offscreen',
    holdsAfter: isClean,
    async cure({ extension }, fix) {
      if (!fix) return extension(withWorker("import { dotnet } from './app/_framework/dotnet.js'; dotnet.create();"));
      const files = {
        'worker.js': `chrome.runtime.onMessage.addListener((booted) => chrome.storage.local.set({ booted }));
      chrome.offscreen.createDocument({ url: 'app/offscreen.html', reasons: ['WORKERS'], justification: '.NET' });`,
        'app/offscreen.html': '<script type="module" src="offscreen.js"></script>',
        'app/offscreen.js': `import { dotnet } from './_framework/dotnet.js';
      chrome.runtime.sendMessage((await dotnet.create()).runtimeBuildInfo.productVersion);`,
      };
      const journey = (tab) =>
        expect
          .poll(() => tab.evaluate('chrome.storage.local.get()'), { timeout: 25_000 })
          .toEqual({ booted: expect.stringMatching(/^10\./) });
      return [await extension({ files, manifest: { permissions: ['offscreen', 'storage'] } }), { journey }];
    },
  },
  {
    when: 'one page has no .NET',
    findings: [],
    holds: ({ run }) => expect(run.notes).toContain('/plain.html loads no .NET, so it was not judged.'),
    make: ({ extension }) => extension({ files: PLAIN_PAGE, manifest: { options_page: 'plain.html' } }),
  },
  [
    ['the popup is missing', 'extension/page missing', { manifest: { action: { default_popup: 'popup.html' } } }],
    [
      'no page has .NET',
      'boot/no-app unknown',
      { files: PLAIN_PAGE, manifest: { action: { default_popup: 'plain.html' } } },
    ],
    [
      'the manifest is cut off',
      'extension/refused manifest',
      { files: { 'manifest.json': '{ "manifest_version": 3, "name": ' } },
    ],
  ].map(([when, first, setup]) => ({ when, first, make: ({ extension }) => extension(setup) })),
  {
    when: 'the manifest.json is that of a PWA',
    holds: ({ deployment }) => expect(deployment.url).toMatch(/^http:/),
    options: SWEEP_ONLY,
    async make({ copied }) {
      const root = await copied('plain');
      write(root, { 'manifest.json': { name: 'Plain', start_url: './', display: 'standalone' } });
      return root;
    },
  },
  {
    when: 'a library tries eval',
    finding: 'extension/policy eval',
    passes: true,
    async make({ extension }) {
      const folder = await extension({ files: { 'app/library.js': `try { eval('1'); } catch {}` } });
      editOnDisk(folder, 'app/index.html', (html) => html.replace('</head>', '<script src="library.js"></script>$&'));
      return folder;
    },
  },
];
