import { extraFile, missing, page, setHeaders, startedWith } from '../fixtures/faults.js';
import { LOADER_TAG, realApp } from '../fixtures/real-apps.js';
import { expect, expectOnlyError, expectPass, test, warningsOf } from './harness.js';

const PAGE = /^index\.html$/;
const policy = (scripts) => setHeaders(PAGE, { 'content-security-policy': `script-src 'self' ${scripts}` });
const importMap = `<base href="/"><script type="importmap">{"imports":{"./_framework/dotnet.js":"./_framework/dotnet.js?mapped"}}</script>`;
const onlyMapped = (reply, { request }) => void (request.url.endsWith('/dotnet.js') && (reply.status = 404));

const table = [
  ['7', 'no unsafe-eval', [policy("'wasm-unsafe-eval'")], 'boot/csp eval'],
  [
    '9',
    'connect-src leaves out the site',
    [policy("'wasm-unsafe-eval'; connect-src api.invalid")],
    'boot/csp blocked-url',
  ],
  ['8', 'no wasm-unsafe-eval', [policy('')], 'boot/csp wasm-eval'],
  [
    '10',
    'the import map is refused',
    [policy("'wasm-unsafe-eval'"), page({ head: importMap }), onlyMapped],
    'boot/csp import-map',
    [/dotnet\.js$/],
  ],
  [
    '10',
    'the source page was deployed',
    [page({ scripts: LOADER_TAG.replace('.js', '#[.{fingerprint}].js') })],
    'boot/placeholder fingerprint',
  ],
  [
    '10',
    'the import map is empty',
    [page({ head: '<base href="/"><script type="importmap"></script>' }), missing(/dotnet\.js$/)],
    'boot/placeholder import-map',
  ],
  [
    '9',
    'modules are sent as plain text',
    [setHeaders(/dotnet\.runtime/, { 'content-type': 'text/plain' })],
    'delivery/mime module',
    [/dotnet\.runtime/],
  ],
  [
    '3.2',
    'a library’s script is missing',
    [page({ scripts: `<script src="_content/Lib/lib.js"></script>${LOADER_TAG}` })],
    'assets/missing own',
    [/lib\.js$/],
  ],
  [
    '3.2',
    'threads without isolation',
    [startedWith('', 'const shared = [Blazor, new SharedArrayBuffer(8)]')],
    'boot/isolation not-isolated',
    undefined,
    { timeout: '4s' },
  ],
];

for (const [release, what, faults, title, files, options] of table) {
  test(`.NET ${release}, ${what}: ${title}`, async ({ site, check }) => {
    expectOnlyError(await check((await site(release, faults)).url, options), title, files);
  });
}

test('the site lives below a path that <base href> does not name', { tag: '@core' }, async ({ site, check }) => {
  const result = await check((await site('7', [], '/repo/')).url);
  expect(expectOnlyError(result, 'boot/base-path wrong-base').message).toContain('needs <base href="/repo/">');
});

test('a policy that stops an old loader, and the printed fix', async ({ site, check }) => {
  const { snippet } = expectOnlyError(await check((await site('3.2', [policy('')])).url), 'boot/csp loader-script');
  expectPass(await check((await site('3.2', [policy(snippet)])).url));
});

test('a CDN without CORS', { tag: '@core' }, async ({ site, check }) => {
  const cdn = await site('3.2');
  const server = await site('3.2', [
    startedWith(`{ loadBootResource: (type, name, uri) => (type === 'assembly' ? '${cdn.url}' + uri : undefined) }`),
  ]);
  const finding = expectOnlyError(await check(server.url), 'boot/cors boot-file');
  expect(finding.urls.filter((url) => url.startsWith(cdn.url))).toHaveLength(52);
});

test('deep links: a dot in the route, and a page with no base', async ({ site, bootlens, check }) => {
  const dotted = await bootlens([
    'check',
    await realApp('3.2'),
    '--host',
    'aspnet',
    '--route',
    '/orders/7',
    '--route',
    '/users/j.doe',
  ]);
  expect(expectOnlyError(dotted, 'boot/deep-link dot-in-path', [/j\.doe$/]).fix).toContain('MapFallbackToFile');
  const baseless = await check((await site('3.2', [page({ head: '' })])).url, { routes: ['orders/7'] });
  expectOnlyError(baseless, 'boot/deep-link relative-urls', [/orders\/7$/]);
});

test('what works but hurts is a warning', async ({ site, check }) => {
  const server = await site('7', [
    setHeaders(/dotnet\.wasm$/, { 'content-type': 'application/wasm; charset=utf-8' }),
    extraFile(/^app\.js$/, 'notDefined()'),
    page({ scripts: `<script src="app.js"></script>${LOADER_TAG}` }),
  ]);
  const result = await check(server.url);
  expectPass(result);
  expect(warningsOf(result)).toEqual(
    expect.arrayContaining(['delivery/mime wasm', 'boot/page-error script', 'delivery/compression uncompressed']),
  );
  expect(result.stdout).toMatch(/would save about \d+\.\d MB of/);
});
