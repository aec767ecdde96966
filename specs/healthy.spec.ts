// Healthy, though it looks wrong.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { alias, editText, missing, on, page, setHeaders, startedWith, toCrlf } from '../fixtures/faults.js';
import { isFromBrowser } from '../fixtures/site-server.js';
import { expect, expectAgreement, expectOnlyError, expectPass, test } from './harness.js';

const passed = (result, rule) => expect(result.deployment.rules).toContainEqual({ rule, status: 'passed' });

test('<base href> is absent, absolute or set by a script, below a sub-path', async ({ site, check }) => {
  const absolute = (reply, { path, request }) =>
    void (
      path === 'index.html' &&
      (reply.body = reply.body.toString().replace('href="/"', `href="http://${request.headers.host}/a/b/"`))
    );
  const scripted = page({ head: `<base href="/"><script>document.querySelector('base').href = '/a/b/'</script>` });
  const servers = await Promise.all(
    [[page({ head: '' })], [absolute], [scripted]].map((faults) => site('3.2', faults, '/a/b/')),
  );
  const result = await check(servers.map(({ url }) => url));
  expectPass(result);
  for (const deployment of result.run.deployments) passed({ deployment }, 'cache/warm-revalidation');
});

test('the page unpacks precompressed files itself, and the plain ones are not there', async ({ site, check }) => {
  const unpack = `async (uri, type) => new Response((await fetch(uri + '.gz', { cache: 'no-cache' })).body.pipeThrough(new DecompressionStream('gzip')), { headers: { 'content-type': type === 'dotnetwasm' ? 'application/wasm' : 'application/octet-stream' } })`;
  const server = await site('7', [
    startedWith(
      `{ loadBootResource: (type, name, uri) => (type === 'dotnetjs' ? undefined : (${unpack})(uri, type)) }`,
    ),
    on(
      /\.gz$/,
      (reply, { path, read }) =>
        void Object.assign(reply, { status: 200, body: gzipSync(read(path.slice(0, -3)), { level: 1 }) }),
    ),
    missing(/\.(dll|wasm|dat|blat|json)$/),
  ]);
  const result = await check(server.url);
  expectPass(result);
  passed(result, 'cache/warm-download');
  expect(result.deployment.files.find(({ name }) => name.endsWith('icudt_CJK.dat'))).toMatchObject({
    loadedFrom: expect.stringMatching(/\.dat\.gz$/),
    integrity: { outcome: 'verified', enforced: false },
  });
});

test('renamed files come from a CDN', async ({ site, check }) => {
  const cdn = await site('3.2', [
    alias(/\.bin$/, (path) => path.replace(/bin$/, 'dll')),
    setHeaders(/./, { 'access-control-allow-origin': '*' }),
  ]);
  const server = await site('3.2', [
    startedWith(
      `{ loadBootResource: (type, name, uri) => (type === 'assembly' ? '${cdn.url}' + uri.replace(/dll$/, 'bin') : undefined) }`,
    ),
    missing(/\.dll$/),
  ]);
  const result = await check(server.url);
  expectPass(result);
  passed(result, 'cache/warm-download');
  expect(
    result.deployment.files.filter(
      ({ loadedFrom, integrity }) => loadedFrom?.startsWith(cdn.url) && integrity.outcome === 'verified',
    ),
  ).toHaveLength(52);
});

test('an import map with spare integrity keys, a missing favicon, unreachable third parties, and polling', async ({
  site,
  check,
}) => {
  const head = `<base href="/"><script type="importmap">{"integrity":{"./_framework/gone.js":"sha256-${'A'.repeat(43)}="}}</script>
    <link rel="icon" href="favicon.ico"><link rel="stylesheet" href="https://fonts.invalid/a.css">
    <script src="https://stats.invalid/a.js" integrity="sha384-${'A'.repeat(64)}" crossorigin></script>
    <script>setInterval(() => fetch('api/poll?' + Date.now()), 100); stats('start')</script>`;
  const result = await check(
    (
      await site('10', [
        page({ head }),
        editText(/^index\.html$/, (html) => html.replace('<link rel="icon" href="data:,">', '')),
      ])
    ).url,
  );
  expectPass(result);
  expect(result.run.findings.find(({ rule }) => rule === 'check/blocked')).toMatchObject({
    severity: 'info',
    urls: ['https://fonts.invalid/a.css', 'https://stats.invalid/a.js'],
  });
});

test('a manifest with a BOM and CRLF, a minified page, a late start, and shards that were not needed', async ({
  site,
  bootlens,
}) => {
  const html =
    '<!doctype html><base href=/><link rel=icon href=data:,><div id=app></div><div id=blazor-root></div><script src=_framework/blazor.webassembly.js autostart=false></script><script>setTimeout(()=>Blazor.start(),localStorage.length?0:4500);localStorage.seen=1</script>';
  const server = await site('9', [
    editText(/boot\.json$/, (text) => `\ufeff${toCrlf(text)}`),
    editText(/^index\.html$/, () => html),
  ]);
  const result = await bootlens(['check', server.url, '--locale', 'ja-JP']);
  expectPass(result);
  passed(result, 'cache/storage');
  expectAgreement(server.log, result.deployment.visits);
  expect(result.deployment.visits[1].cacheStorage[0].keys.filter((key) => key.includes('icudt'))).toEqual([
    expect.stringContaining('icudt_CJK'),
  ]);
});

test('a stale and an empty sibling, on a host that never serves siblings', async ({ copy, check }) => {
  const root = await copy('3.2');
  writeFileSync(join(root, 'index.html.br'), brotliCompressSync('<title>Last year</title>'));
  writeFileSync(join(root, '_framework/blazor.boot.json.gz'), '');
  expectPass(await check(root, { host: 'nginx' }));
});

test('bot protection that bars the sweep is not blamed on the site, and is no pass', async ({ site, check }) => {
  const server = await site('3.2', [(reply, { request }) => void (isFromBrowser(request) || (reply.status = 403))]);
  expectOnlyError(await check(server.url), 'check/incomplete sweep');
});

test('an app that boots and then sends the visitor to a sign-in page', async ({ site, check }) => {
  const signIn = (reply, { request }) =>
    void (
      request.url === '/Account/Login' &&
      (reply.body = '<title>Sign in</title><link rel="icon" href="data:,"><input type="password">')
    );
  const leave = `new MutationObserver(() => (location.href = 'Account/Login')).observe(document.body, { childList: true, subtree: true })`;
  const result = await check((await site('10', [startedWith('', `onload = () => ${leave}`), signIn])).url);
  expectPass(result);
  expect(result.deployment.markup.title).toBe('Sample app');
  expect(result.deployment.visits[0].requests.at(-1).url).toMatch(/Account\/Login$/);
});
