// Files that are not what was published, on each release.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'bootlens/playwright';
import {
  APP_ASSEMBLY,
  bootCacheOff,
  compressed,
  editBytes,
  editText,
  extraFile,
  missing,
  on,
  page,
  redirect,
  replyWith,
  setHeaders,
  toCrlf,
  withFlippedByte,
} from '../../fixtures/faults.js';
import { hostPage, LOADER_TAG, realApp, releases } from '../../fixtures/real-apps.js';
import { outcomesOf } from '../expectations.js';
import { write } from '../projects.js';
import { onSample, SWEEP_ONLY } from './edits.js';

const RUNTIME_JS = /dotnet\.(runtime\.|\d).*js$/;
const CJK = /icudt_CJK\.(\w+\.)?dat$/;
const flipLineEndings = (text) => (text.includes('\r\n') ? text.replaceAll('\r\n', '\n') : toCrlf(text));
const sha256 = (text) => `sha256-${createHash('sha256').update(text).digest('base64')}`;

export default [
  // The release, what happened, the faults, the one error, its files, and options.
  [
    ['6', 'git converted a script', [editText(RUNTIME_JS, flipLineEndings)], 'mismatch line-endings', [RUNTIME_JS]],
    [
      '5',
      'FTP converted an assembly',
      [
        editBytes(/\/System\.dll$/, (bytes) =>
          Buffer.from(bytes.toString('latin1').replaceAll('\n', '\r\n'), 'latin1'),
        ),
      ],
      'mismatch line-endings',
      [/System\.dll$/],
      SWEEP_ONLY,
    ],
    ['7', 'an editor added a BOM', [editText(RUNTIME_JS, (text) => `\ufeff${text}`)], 'mismatch bom', [RUNTIME_JS]],
    [
      '9',
      'the fallback answers for a lost file',
      [replyWith(APP_ASSEMBLY, 200, hostPage())],
      'mismatch html-fallback',
      [APP_ASSEMBLY],
    ],
    ['3.2', 'an upload left no bytes', [editBytes(APP_ASSEMBLY, () => '')], 'mismatch empty', [APP_ASSEMBLY]],
    [
      '10',
      'an upload broke off',
      [editBytes(APP_ASSEMBLY, (bytes) => bytes.subarray(0, 5000))],
      'mismatch truncated',
      [APP_ASSEMBLY],
    ],
    [
      '6',
      'half a DLL',
      [editBytes(APP_ASSEMBLY, (bytes) => bytes.subarray(0, bytes.length >> 1))],
      'mismatch truncated',
      [APP_ASSEMBLY],
      SWEEP_ONLY,
    ],
    [
      '5',
      'LFS was not checked out',
      [
        editBytes(
          /dotnet\.wasm$/,
          () => `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 2000000\n`,
        ),
      ],
      'mismatch lfs-pointer',
      [/dotnet\.wasm$/],
    ],
    [
      '3.2',
      'only the gzip form is stale, and our visit boots',
      [compressed(APP_ASSEMBLY, 'br'), compressed(APP_ASSEMBLY, 'gzip', withFlippedByte)],
      'mismatch stale-compressed',
      [APP_ASSEMBLY],
    ],
    [
      '9',
      'index.html was edited and its .br was not',
      [compressed(/^index\.html$/, 'br', (bytes) => Buffer.from(bytes.toString().replace('Sample', 'Old')))],
      'mismatch stale-compressed',
      [/\/$/],
      SWEEP_ONLY,
    ],
    [
      '7',
      'compressed twice',
      [compressed(APP_ASSEMBLY, 'gzip', gzipSync)],
      'mismatch wrong-encoding',
      [APP_ASSEMBLY],
      SWEEP_ONLY,
    ],
    [
      '8',
      'Brotli with no Content-Encoding',
      [editBytes(APP_ASSEMBLY, (_, { path, read }) => read(`${path}.br`))],
      'mismatch wrong-encoding',
      [APP_ASSEMBLY],
    ],
    [
      '3.2',
      'Content-Encoding on a plain body',
      [setHeaders(APP_ASSEMBLY, { 'content-encoding': 'br' })],
      'mismatch wrong-encoding',
      [APP_ASSEMBLY],
    ],
    [
      '5',
      'a CDN added to a script',
      [editText(RUNTIME_JS, (text) => `${text}\n;window.cdn=1;`)],
      'mismatch rewritten',
      [RUNTIME_JS],
    ],
    [
      '10',
      'a locale that we did not visit has another build’s file',
      [editBytes(CJK, withFlippedByte)],
      'mismatch other-build',
      [CJK],
    ],
    ['9', 'a file was not uploaded', [missing(CJK)], 'unavailable not-found', [CJK], SWEEP_ONLY],
    [
      '7',
      'IIS has no type for .dat and .blat',
      [missing(/\.(dat|blat)$/)],
      'unavailable unmapped-extension',
      [/blat$/, ...Array(4).fill(/\.dat$/)],
    ],
    ['3.2', 'a firewall refuses DLLs', [replyWith(/\.dll$/, 403, 'Forbidden')], 'unavailable blocked'],
    [
      '8',
      'a firewall answers with its page',
      [replyWith(APP_ASSEMBLY, 200, '<html><title>Web Page Blocked</title></html>')],
      'unavailable blocked',
      [APP_ASSEMBLY],
      SWEEP_ONLY,
    ],
    [
      '3.2',
      'files need a login',
      [
        redirect(APP_ASSEMBLY, () => '/Account/Login'),
        (reply, { request }) => void (request.url.includes('Login') && (reply.body = '<html>Sign in')),
      ],
      'unavailable auth',
      [APP_ASSEMBLY],
    ],
    ['6', 'the host throws', [replyWith(CJK, 500, 'Oops')], 'unavailable server-error', [CJK], SWEEP_ONLY],
    [
      '3.2',
      'the loader alone is missing',
      [missing(/blazor\.webassembly\.js$/)],
      'unavailable not-found',
      [/blazor\.webassembly\.js$/],
    ],
    [
      '8',
      'the manifest is missing',
      [missing(/blazor\.boot\.json$/)],
      'unavailable not-found',
      [/blazor\.boot\.json$/],
    ],
  ].map(([release, what, faults, title, files, options]) => ({
    when: `on .NET ${release}, ${what}`,
    first: `integrity/${title}`,
    files,
    options,
    make: onSample(release, faults),
  })),
  {
    when: 'one request fails, once',
    first: 'integrity/unavailable transient',
    files: [APP_ASSEMBLY],
    make({ site }) {
      let asked = 0;
      return site('3.2', [
        on(APP_ASSEMBLY, (reply) => void (asked++ === 0 && Object.assign(reply, { status: 502, body: 'Bad gateway' }))),
      ]);
    },
  },
  // Up to .NET 7 a runtime that is missing only hangs. The outcome "failed" shows that no time-out ended the wait.
  releases.map((release, index) => ({
    when: `on .NET ${release}, ${index % 2 ? 'a damaged assembly' : 'a missing runtime'} ends the wait`,
    passes: false,
    finding: 'boot/failed error',
    holds: (result) => expect(outcomesOf(result)).toEqual(['cold failed']),
    make: onSample(release, [
      index % 2 ? editBytes(APP_ASSEMBLY, withFlippedByte) : missing(/dotnet\.(native\.)?(\w+\.)?wasm$/),
    ]),
  })),
  {
    when: 'an assembly has a flipped byte',
    first: 'integrity/mismatch other-build',
    files: [APP_ASSEMBLY],
    then: 'boot/failed error',
    holds: ({ deployment }) =>
      expect(deployment.files.filter(({ integrity }) => integrity.outcome === 'mismatch')).toMatchObject([
        { name: '_framework/Piral.Blazor.Core.wasm', integrity: { enforced: true } },
      ]),
    make: onSample('8', [editBytes(APP_ASSEMBLY, withFlippedByte)]),
  },
  {
    when: 'a sibling proves mixed line endings, in a script whose hash .NET 8 does not enforce',
    first: 'integrity/mismatch line-endings',
    passes: true,
    holds: (_, { evidence }) => expect(evidence).toMatchObject([{ seen: expect.stringContaining('.br sibling') }]),
    make: onSample('8', [editText(RUNTIME_JS, (text) => text.replace('\n', '\r\n').replace(/\n$/, '\r\r\n'))]),
  },
  {
    when: 'a script with no hash differs from its own fingerprint',
    first: 'integrity/mismatch line-endings',
    holds: (_, { evidence }) => expect(evidence).toMatchObject([{ expected: 'fingerprint-web2r9gqbh' }]),
    options: SWEEP_ONLY,
    make: onSample('10', [editText(RUNTIME_JS, flipLineEndings)]),
  },
  {
    when: '<base href> was edited after the asset list was written',
    first: 'integrity/mismatch base-href',
    files: [/repo\/index\.html$/],
    options: SWEEP_ONLY,
    make({ site }) {
      const scripts = `${LOADER_TAG}<script>navigator.serviceWorker.register('service-worker.js')</script>`;
      const list = { version: 'v', assets: [{ url: 'index.html', hash: sha256(hostPage({ scripts })) }] };
      const assets = extraFile(/^service-worker-assets/, `self.assetsManifest = ${JSON.stringify(list)};`);
      return site('9', [page({ head: '<base href="/repo/">', scripts }), assets], '/repo/');
    },
  },
  {
    when: "only the .gz of a folder's assembly is stale",
    first: 'integrity/mismatch stale-compressed',
    files: [/Piral\.Blazor\.Core\.wasm$/],
    options: { ...SWEEP_ONLY, host: 'recommended' },
    async make({ copy }) {
      const root = await copy('8');
      const assembly = join(root, '_framework/Piral.Blazor.Core.wasm');
      writeFileSync(`${assembly}.gz`, gzipSync(withFlippedByte(readFileSync(assembly))));
      return root;
    },
  },
  {
    when: 'a manifest from before the release of .NET 10 names its hashes otherwise',
    warnings: ['integrity/not-enforced early-manifest'],
    holds: ({ deployment }) => expect(deployment.visits[0].requests.filter(({ integrity }) => integrity)).toEqual([]),
    make: onSample('10', [editText(/dotnet\.js$/, (text) => text.replaceAll('"hash": "', '"integrity": "'))]),
  },
  {
    when: 'the boot cache of .NET 6 is off, and its checks with it',
    warnings: ['integrity/not-enforced switched-off'],
    options: SWEEP_ONLY,
    make: onSample('6', [bootCacheOff]),
  },
  {
    when: 'the file of a publish extension is missing',
    first: 'assets/initializer missing',
    files: [/app\.bundle$/],
    options: SWEEP_ONLY,
    make: onSample('6', [
      editText(/boot\.json$/, (json) =>
        json.replace('"extensions": null', `"extensions": {"bundle": {"app.bundle": "sha256-${'A'.repeat(43)}="}}`),
      ),
      missing(/app\.bundle/),
    ]),
  },
  {
    when: 'a published file is not on the site',
    first: 'integrity/publish-drift missing',
    files: [/logo\.svg$/],
    async make({ served, copied }) {
      const publish = await copied('plain');
      write(publish, { 'logo.svg': '<svg/>' });
      return [await served('plain'), { ...SWEEP_ONLY, publish }];
    },
  },
  {
    when: 'the site is of another publish than the folder',
    finding: 'integrity/publish-drift extra',
    passes: false,
    make: async ({ site }) => [await site('9'), { ...SWEEP_ONLY, publish: await realApp('10') }],
  },
];
