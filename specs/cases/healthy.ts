// Sites that are healthy, though they look wrong.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { alias, editText, inHead, missing, on, page, setHeaders, startedWith, toCrlf } from '../../fixtures/faults.js';
import { outcomesOf, statusOf } from '../expectations.js';
import { inPage, onSample, PAGE } from './edits.js';

const hasPassed = (rule) => (result) => expect(statusOf(result, rule)).toBe('passed');

const UNPACK = `async (uri, type) => new Response(
  (await fetch(uri + '.gz', { cache: 'no-cache' })).body.pipeThrough(new DecompressionStream('gzip')),
  { headers: { 'content-type': type === 'dotnetwasm' ? 'application/wasm' : 'application/octet-stream' } })`;

const LATE_PAGE =
  '<!doctype html><base href=/><link rel=icon href=data:,><div id=app></div><div id=blazor-root></div><script src=_framework/blazor.webassembly.js autostart=false></script><script>setTimeout(()=>Blazor.start(),localStorage.length?0:4500);localStorage.seen=1</script>';

export default [
  Object.entries({
    absent: page({ head: '' }),
    absolute: (reply, { path, request }) =>
      void (
        path === 'index.html' &&
        (reply.body = reply.body.toString().replace('href="/"', `href="http://${request.headers.host}/a/b/"`))
      ),
    'set by a script': page({ head: `<base href="/"><script>document.querySelector('base').href = '/a/b/'</script>` }),
  }).map(([how, fault]) => ({
    when: `below a sub-path, <base href> is ${how}`,
    passes: true,
    holds: hasPassed('cache/warm-revalidation'),
    make: onSample('3.2', [fault], '/a/b/'),
  })),
  {
    when: 'the page unpacks precompressed files itself, and the plain ones are not there',
    passes: true,
    holds(result) {
      hasPassed('cache/warm-download')(result);
      expect(result.deployment.files.find(({ name }) => name.endsWith('icudt_CJK.dat'))).toMatchObject({
        loadedFrom: expect.stringMatching(/\.dat\.gz$/),
        integrity: { outcome: 'verified', enforced: false },
      });
    },
    make: onSample('7', [
      startedWith(
        `{ loadBootResource: (type, name, uri) => (type === 'dotnetjs' ? undefined : (${UNPACK})(uri, type)) }`,
      ),
      on(
        /\.gz$/,
        (reply, { path, read }) =>
          void Object.assign(reply, { status: 200, body: gzipSync(read(path.slice(0, -3)), { level: 1 }) }),
      ),
      missing(/\.(dll|wasm|dat|blat|json)$/),
    ]),
  },
  {
    when: 'renamed files come from a CDN',
    passes: true,
    holds(result) {
      hasPassed('cache/warm-download')(result);
      const renamed = result.deployment.files.filter(({ loadedFrom }) => loadedFrom?.endsWith('.bin'));
      expect(renamed.map(({ integrity }) => integrity.outcome)).toEqual(Array(52).fill('verified'));
    },
    async make({ site }) {
      const cdn = await site('3.2', [
        alias(/\.bin$/, (path) => path.replace(/bin$/, 'dll')),
        setHeaders(/./, { 'access-control-allow-origin': '*' }),
      ]);
      return site('3.2', [
        startedWith(
          `{ loadBootResource: (type, name, uri) => (type === 'assembly' ? '${cdn.url}' + uri.replace(/dll$/, 'bin') : undefined) }`,
        ),
        missing(/\.dll$/),
      ]);
    },
  },
  {
    when: 'the page has spare integrity keys, no favicon, third parties out of reach, and polls',
    passes: true,
    finding: 'check/blocked loopback-only',
    files: ['https://fonts.invalid/a.css', 'https://stats.invalid/a.js'],
    holds: (_, { severity }) => expect(severity).toBe('info'),
    make: onSample('10', [
      page({
        head: `<base href="/"><script type="importmap">{"integrity":{"./_framework/gone.js":"sha256-${'A'.repeat(43)}="}}</script>
    <link rel="icon" href="favicon.ico"><link rel="stylesheet" href="https://fonts.invalid/a.css">
    <script src="https://stats.invalid/a.js" integrity="sha384-${'A'.repeat(64)}" crossorigin></script>
    <script>setInterval(() => fetch('api/poll?' + Date.now()), 100); stats('start')</script>`,
      }),
      inPage('<link rel="icon" href="data:,">', ''),
    ]),
  },
  {
    when: 'the manifest has a BOM and CRLF, a minified page starts late, and the locale is Japanese',
    passes: true,
    holds(result) {
      hasPassed('cache/storage')(result);
      const { keys } = result.deployment.visits[1].cacheStorage[0];
      expect(keys.filter((key) => key.includes('icudt'))).toEqual([expect.stringContaining('icudt_CJK')]);
    },
    options: { locale: 'ja-JP' },
    make: async ({ site, witnessed }) =>
      witnessed(
        await site('9', [editText(/boot\.json$/, (text) => `\ufeff${toCrlf(text)}`), editText(PAGE, () => LATE_PAGE)]),
      ),
  },
  {
    when: 'a sibling is stale and one is empty, on a host that never serves siblings',
    passes: true,
    options: { host: 'nginx' },
    async make({ copy }) {
      const root = await copy('3.2');
      writeFileSync(join(root, 'index.html.br'), brotliCompressSync('<title>Last year</title>'));
      writeFileSync(join(root, '_framework/blazor.boot.json.gz'), '');
      return root;
    },
  },
  {
    when: 'the manifest has an unknown shape, and the page passes the hashes',
    passes: true,
    finding: 'check/manifest own-loader',
    holds(result) {
      expect(result.deployment.files.find(({ url }) => url.endsWith('/mscorlib.dll')).integrity.outcome).toBe(
        'verified',
      );
      expect([outcomesOf(result)[0], statusOf(result, 'cache/warm-revalidation')]).toEqual([
        'cold ready',
        'not-checked',
      ]);
    },
    // The page translates it back, as a future loader would understand its own format.
    make: onSample('3.2', [
      editText(/boot\.json$/, (text) => `{"wrapped":${text}}`),
      inHead(`<script>const real = fetch;
        window.fetch = async (url, init) => url.endsWith('boot.json') ? Response.json((await (await real(url, init)).json()).wrapped) : real(url, init)</script>`),
    ]),
  },
  {
    when: 'a bundle has no manifest that can be read, and --ready tells of the boot',
    passes: true,
    warnings: ['check/manifest not-found'],
    shows: 'neither hashes nor the 304-free warm load were verified',
    options: { ready: 'Blazor.runtime.getConfig' },
    async make({ site, witnessed }) {
      // With hashes in its fetch() calls, those would be verified in the manifest's place.
      const encoded = (json) => btoa(json.replace('{', '{"disableIntegrityCheck":true,'));
      const bundled = editText(/dotnet\.js$/, (script) =>
        script.replace(/\/\*json-start\*\/([^]*)\/\*json-end\*\//, (_, json) => `JSON.parse(atob('${encoded(json)}'))`),
      );
      return witnessed(await site('10', [bundled]));
    },
  },
  [9, 10].map((release) => ({
    when: `an app of .NET ${release} without Blazor has a canvas as its only UI`,
    live: release === 10 && '@core',
    passes: true,
    holds(result) {
      const { app, visits } = result.deployment;
      expect(app).toMatchObject({ kind: 'dotnet-wasm', release: String(release) });
      expect(visits.map(({ messages }) => messages.map(({ text }) => text))).toEqual(
        Array(3).fill(['painted 60000 pixels']),
      );
      hasPassed('cache/warm-revalidation')(result);
    },
    options: { routes: ['deep/link'] },
    make: async ({ site, witnessed }) => witnessed(await site(await builtApp('plain', release))),
  })),
  {
    when: 'another Emscripten library aborts',
    passes: true,
    warnings: ['boot/page-error script'],
    make: onSample('8', [
      inHead(
        `<script>throw new WebAssembly.RuntimeError('Aborted(CompileError: WebAssembly.instantiate(): bad magic)')</script>`,
      ),
    ]),
  },
  [
    ['logs', "log('row', n, { n })"],
    ['warns of', "console.warn('row', n)"],
    ['reports as errors', 'console.error(Math.random().toString(36))'],
    ['throws', "reportError(new Error('row ' + n))"],
    ['rejects', "Promise.reject(new Error('row ' + n))"],
  ].map(([what, line]) => ({
    when: `the page ${what} 100,000 lines`,
    passes: true,
    holds: (result) => expect(outcomesOf(result)).toEqual(['cold ready', 'warm ready']),
    make: onSample('9', [
      inHead(`<script>const log = console.log.bind(console); for (let n = 0; n < 100_000; n++) ${line};</script>`),
    ]),
  })),
];
