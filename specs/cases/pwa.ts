// An app with a service worker, lazy assemblies, initializers and interop.
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { editText, inHead, missing, noWorker, on, toCrlf } from '../../fixtures/faults.js';
import { outcomesOf, statusOf } from '../expectations.js';
import { expectAgreement, withoutUpdateChecks } from '../server-log.js';
import { answering, inPage, onApp, textOf, WITHOUT_WORKER } from './edits.js';

const HOSTS_SIGN_IN = answering('/.auth/login/aad', {
  body: '<title>Sign in</title><link rel="icon" href="data:,"><input type="password">',
});

export default [
  [8, 9, 10].map((release) => ({
    when: `a healthy PWA of .NET ${release} is visited cold, warm, offline and at a deep link`,
    live: release === 9 && '@core',
    findings: [],
    holds(result) {
      const { app, visits, files } = result.deployment;
      expect(app).toEqual({
        kind: 'blazor-wasm',
        release: String(release),
        renderModes: ['webassembly'],
        environment: 'Production',
        pwa: true,
      });
      expect(outcomesOf(result)).toEqual(['cold ready', 'warm ready', 'offline ready', 'route ready']);
      expect(visits[0].workers).toMatchObject([
        { states: ['new', 'installing', 'installed', 'activating', 'activated'] },
      ]);
      expect(new Set(visits[1].requests.map(({ source }) => source))).toEqual(new Set(['service-worker']));
      expect(visits[3].requests.some(({ url }) => url.includes('/Reports.'))).toBe(true);
      expect(files.find(({ kind }) => kind === 'satellite')).toMatchObject({
        name: '_framework/de/App.resources.wasm',
        integrity: { outcome: 'verified' },
      });
      for (const rule of ['pwa/install-failed', 'pwa/offline', 'assets/initializer', 'assets/interop'])
        expect(statusOf(result, rule), rule).toBe('passed');
    },
    async make({ site, check }) {
      const server = await site(await builtApp('pwa', release));
      const shown = [];
      const journey = async (tab) => {
        await tab.locator('#echo:not(:empty)').waitFor();
        await tab.getByRole('button').click();
        for (const selector of ['h1', '#echo', 'output:not(:empty)'])
          shown.push(await tab.locator(selector).innerText());
      };
      const result = await check(server, { routes: ['reports/2026'], locale: 'de-DE', journey });
      expect(shown).toEqual(Array(2).fill(['Willkommen im Laden', 'PING', '42 bar']).flat());
      expectAgreement(server.log, result.deployment.visits, ['cold']);
      expectAgreement(withoutUpdateChecks(server.log), result.deployment.visits, ['warm', 'offline']);
      return result;
    },
  })),
  {
    when: 'the folder is served by its published endpoints',
    findings: [],
    holds: ({ deployment }) =>
      expect(deployment.files.find(({ name }) => name === '_framework/dotnet.js').answers[0].headers).toMatchObject({
        'cache-control': 'max-age=31536000, immutable',
        'content-encoding': 'br',
      }),
    allRules: true,
    options: { host: 'static-assets' },
    make: () => builtApp('pwa'),
  },
  {
    when: '<base href> was edited, so the page renders and its worker fails',
    first: 'integrity/mismatch base-href',
    files: [/shop\/index\.html$/],
    then: 'pwa/install-failed asset',
    holds: ({ deployment }) =>
      expect(deployment.visits[0]).toMatchObject({
        boot: { outcome: 'ready' },
        workers: [{ states: ['new', 'installing', 'redundant'] }],
      }),
    make: onApp(['pwa', 9], [inPage('href="/"', 'href="/shop/"')], '/shop/'),
  },
  {
    when: 'the line endings of a style sheet were converted',
    first: 'integrity/mismatch line-endings',
    files: [/app\.css$/],
    then: 'pwa/install-failed asset',
    make: onApp(['pwa', 8], [editText(/app\.css$/, toCrlf)]),
  },
  [
    [10, 'the asset list was not deployed', [missing(/service-worker-assets/)], 'pwa/install-failed script'],
    [
      10,
      'the host redirects index.html',
      [answering('/index.html', { status: 308, body: '', headers: { location: '/' } })],
      'pwa/offline redirected-page',
    ],
    [
      10,
      'a component throws',
      [noWorker, editText(/^appsettings\.json$/, () => '{"Root":"#app"}')],
      'boot/failed first-render',
    ],
    [10, 'a mapped script is missing', [noWorker, missing(/dotnet\.\w{10}\.js$/)], 'assets/import-map missing-target'],
    [9, 'the initializer is missing', [noWorker, missing(/lib\.module\.js$/)], 'assets/initializer missing'],
  ].map(([release, what, faults, first]) => ({
    when: `on .NET ${release}, ${what}`,
    first,
    make: onApp(['pwa', release], faults),
  })),
  {
    when: 'a script tag is gone, and the app swallows the interop exception',
    first: 'assets/interop missing-function',
    message: 'widgets.version; /_content/Widgets/widgets.js defines it, and the page does not load it',
    holds: ({ deployment }) => expect(deployment.visits[0].messages).toEqual([]),
    make: onApp('pwa', [noWorker, inPage(/<script src="_content.*/, '')]),
  },
  {
    when: 'a module that only a click imports is missing',
    first: 'assets/missing own',
    files: [/Gauge\.razor\.js$/],
    then: 'assets/interop module-import',
    options: {
      journey: (tab) =>
        tab
          .getByRole('button')
          .click()
          .then(() => tab.locator('output:not(:empty)').waitFor()),
    },
    make: onApp(['pwa', 9], [...WITHOUT_WORKER, missing(/Gauge\.razor\.js$/)]),
  },
  {
    when: 'the journey fails',
    first: 'journey/failed threw',
    message: 'page.click',
    options: { journey: (tab) => tab.click('#absent', { timeout: 1 }) },
    make: onApp('pwa', [noWorker]),
  },
  {
    when: 'preloads miss, and a module is loaded around the import map',
    passes: true,
    warnings: [
      'assets/preload wrong-root',
      'assets/preload unused',
      'assets/preload twice',
      'assets/import-map bypassed',
    ],
    async make({ served }) {
      const [, runtime] = /"\.\/(_framework\/dotnet\.runtime\.\w+\.js)"/.exec(
        textOf(await builtApp('pwa'), 'wwwroot/index.html'),
      );
      return served('pwa', [
        ...WITHOUT_WORKER,
        inPage('<base', '<link rel="preload" as="style" href="app.css"><base'),
        inHead(
          '<link rel="preload" as="script" href="_framework/dotnet.0ld0ld0ld0.js"><link rel="preload" as="fetch" href="appsettings.json"><script type="module" src="_framework/dotnet.runtime.js"></script>',
        ),
        on(
          /dotnet\.runtime\.js$/,
          (reply, { read }) =>
            void Object.assign(reply, {
              status: 200,
              body: read(runtime),
              headers: { 'content-type': 'text/javascript' },
            }),
        ),
      ]);
    },
  },
  {
    when: "the worker answers a link to the host's sign-in with the app",
    first: 'pwa/host-route swallowed',
    files: [/\.auth\/login\/aad$/],
    holdsAfter: (result) => expect(statusOf(result, 'pwa/host-route')).toBe('passed'),
    options: { ignore: ['widgets.js'] },
    async cure({ site, check }, fix) {
      // The page is changed by a script, since an edit would break its hash in the worker's list.
      const links = `document.body.insertAdjacentHTML('beforeend', '<a href="/.auth/login/aad">In</a><a href="/.auth/logout">Out</a>');`;
      const worker = editText(/^service-worker\.js$/, (script) =>
        script
          .replace('integrity: hash, ', '')
          .replace(
            "'fetch', (event) => event.respondWith(answer(event.request))",
            `'fetch', (event) => event.respondWith((async () => { ${fix?.snippet ?? ''} return answer(event.request); })())`,
          ),
      );
      const server = await site(await builtApp('pwa'), [
        HOSTS_SIGN_IN,
        editText(/widgets\.js$/, (script) => script + links),
        worker,
      ]);
      const result = await check(server, fix && { routes: ['/.auth/login/aad'] });
      expect(server.log.map(({ url }) => url)).not.toContain('/.auth/logout');
      return result;
    },
  },
  {
    when: "--route names the host's sign-in, which the worker answers",
    first: 'pwa/host-route swallowed',
    options: { routes: ['/.auth/login/aad'] },
    make: onApp(['pwa', 8], [HOSTS_SIGN_IN]),
  },
  [
    [
      'never ends its install',
      'pwa/install-failed unfinished',
      ['event.waitUntil(fill())', 'event.waitUntil(new Promise(() => {}))'],
    ],
    [
      'answers nothing that it has not stored',
      'pwa/offline online',
      [/wasm\|([^]*)kept \?\? fetch\(request\)/, '$1kept ?? Response.error()'],
    ],
    ['does not store the assemblies', 'pwa/offline cache-incomplete', ['wasm|', '']],
    [
      'stores a style sheet of its own making',
      'pwa/offline cache-mismatch',
      [
        /await cache\.addAll.*/,
        `$& await cache.put('app.css', new Response('', { headers: { 'content-type': 'text/css' } }));`,
      ],
    ],
  ].map(([what, finding, edit]) => ({
    when: `the worker ${what}`,
    finding,
    options: { timeout: '20s' },
    make: onApp('pwa', [editText(/^service-worker\.js$/, (script) => script.replace(...edit))]),
  })),
];
