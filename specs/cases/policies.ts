// Faults of the page and of its headers, on each release.
import { expect } from 'bootlens/playwright';
import { extraFile, missing, page, replyWith, setHeaders, startedWith } from '../../fixtures/faults.js';
import { LOADER_TAG, realApp } from '../../fixtures/real-apps.js';
import { answering, inPage, onSample, PAGE, policy, startingItself } from './edits.js';

const scriptsFrom = (sources) => policy(`script-src 'self' ${sources}`);
const importMap = `<base href="/"><script type="importmap">{"imports":{"./_framework/dotnet.js":"./_framework/dotnet.js?mapped"}}</script>`;
const onlyMapped = (reply, { request }) => void (request.url.endsWith('/dotnet.js') && (reply.status = 404));

export default [
  // The release, what happened, the faults, the one error, its files, and options.
  [
    ['7', 'no unsafe-eval', [scriptsFrom("'wasm-unsafe-eval'")], 'boot/csp eval'],
    [
      '9',
      'connect-src leaves out the site',
      [scriptsFrom("'wasm-unsafe-eval'; connect-src api.invalid")],
      'boot/csp blocked-url',
    ],
    ['8', 'no wasm-unsafe-eval', [scriptsFrom('')], 'boot/csp wasm-eval'],
    [
      '10',
      'the import map is refused',
      [scriptsFrom("'wasm-unsafe-eval'"), page({ head: importMap }), onlyMapped],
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
  ].map(([release, what, faults, first, files, options]) => ({
    when: `on .NET ${release}, ${what}`,
    first,
    files,
    options,
    make: onSample(release, faults),
  })),
  {
    when: 'a site of .NET 7 lives below a path that <base href> does not name',
    first: 'boot/base-path wrong-base',
    message: 'needs <base href="/repo/">',
    make: onSample('7', [], '/repo/'),
  },
  {
    when: 'a policy stops the loader of .NET 3.2',
    first: 'boot/csp loader-script',
    cure: ({ site }, fix) => site('3.2', [scriptsFrom(fix?.snippet ?? '')]),
  },
  {
    when: 'the assemblies of .NET 3.2 come from a CDN without CORS',
    first: 'boot/cors boot-file',
    holds: (_, { urls }) => expect(urls.filter((url) => url.endsWith('.dll'))).toHaveLength(52),
    async make({ site }) {
      const cdn = await site('3.2');
      return site('3.2', [
        startedWith(
          `{ loadBootResource: (type, name, uri) => (type === 'assembly' ? '${cdn.url}' + uri : undefined) }`,
        ),
      ]);
    },
  },
  {
    when: 'a route has a dot in it, on ASP.NET Core',
    first: 'boot/deep-link dot-in-path',
    files: [/j\.doe$/],
    says: 'MapFallbackToFile',
    options: { host: 'aspnet', routes: ['/orders/7', '/users/j.doe'] },
    make: () => realApp('3.2'),
  },
  {
    when: 'a wrong type and a script that throws do not stop the boot',
    passes: true,
    warnings: ['delivery/mime wasm', 'boot/page-error script', 'delivery/compression uncompressed'],
    shows: /would save about \d+\.\d MB of/,
    allRules: true,
    make: onSample('7', [
      setHeaders(/dotnet\.wasm$/, { 'content-type': 'application/wasm; charset=utf-8' }),
      extraFile(/^app\.js$/, 'notDefined()'),
      page({ scripts: `<script src="app.js"></script>${LOADER_TAG}` }),
    ]),
  },
  {
    when: 'a page that polls is no .NET app',
    first: 'boot/no-app unknown',
    message: 'titled "Welcome"',
    make: onSample('9', [
      replyWith(PAGE, 200, '<title>Welcome</title><script>setInterval(() => fetch("?poll"), 100)</script>'),
    ]),
  },
  {
    when: 'the sign-in page of the host matches an ignore pattern',
    first: 'boot/no-app auth',
    options: { ignore: ['/.auth/*'] },
    make: onSample('9', [
      answering('/', { status: 302, headers: { location: '/.auth/login' } }),
      answering('/.auth', { status: 200, headers: { 'content-type': 'text/html' }, body: '<title>Sign in</title>' }),
    ]),
  },
  { when: 'the error page has no body', first: 'boot/no-app http-error', make: onSample('9', [replyWith(/./, 404)]) },
  {
    when: 'the root element is missing on .NET 8',
    first: 'boot/known-error root-element-missing',
    message: 'Could not find any element',
    make: onSample('8', [inPage(/<div id=.*\n/g, '')]),
  },
  {
    when: 'an app of .NET 3.2 is never started',
    first: 'boot/failed timeout',
    options: { timeout: '5s' },
    make: onSample('3.2', [startingItself()]),
  },
  [
    ['a selector', '[data-state="up"]', { passes: true }],
    ['an expression', 'document.body.dataset.state === "up"', { passes: true }],
    ['a selector that never matches', '[id="never"]', { first: 'boot/failed timeout', options: { timeout: '5s' } }],
  ].map(([what, ready, expected]) => ({
    when: `--ready is ${what}`,
    ...expected,
    make: async ({ site }) => [
      await site('3.2', [
        startingItself(`<script>Blazor.start().then(() => { document.body.dataset.state = 'up'; })</script>`),
      ]),
      { ready },
    ],
  })),
  {
    when: 'a script calls a .NET method that is not there, on .NET 5',
    first: 'assets/interop missing-method',
    options: { ready: 'window.done' },
    make: onSample('5', [
      extraFile(
        /^call\.js$/,
        `Blazor.start().then(() => DotNet.invokeMethodAsync('Piral.Blazor.Core', 'Absent')).catch(() => {}).then(() => (window.done = true))`,
      ),
      startingItself('<script src="call.js"></script>'),
    ]),
  },
];
