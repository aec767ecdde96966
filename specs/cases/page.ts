// Faults in the page, and in what it asks for.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync } from 'node:zlib';
import { expect } from 'bootlens/playwright';
import { editText, extraFile, inHead, missing, on, page } from '../../fixtures/faults.js';
import { isFromBrowser } from '../../fixtures/site-server.js';
import { withTeamSettings } from '../../fixtures/team-api.js';
import {
  answering,
  dropSiblings,
  editOnDisk,
  inPage,
  mistake,
  onApp,
  onSample,
  policy,
  republish,
  sourceOf,
  startedBy,
  textOf,
  until,
  WITHOUT_WORKER,
} from './edits.js';

const IMPORT_MAP = /<script type="importmap">[^]*?<\/script>/;
const LOADER = '<script src="_framework/';
const withScript = (tag) => inPage(LOADER, `${tag}${LOADER}`);

/** A fault of the PWA's scripts, with its service worker out of the way. */
const inScripts = (when, first, says, fault) => ({
  when,
  first,
  says,
  make: onApp(['pwa', 8], [...WITHOUT_WORKER, fault]),
});

export default [
  inScripts(
    'an initializer was not uploaded',
    'assets/initializer missing',
    /_content folder/,
    missing(/lib\.module\.js$/),
  ),
  inScripts(
    'an initializer throws',
    'assets/initializer throws',
    /^Fix it/,
    editText(/lib\.module\.js$/, () => 'export function beforeStart() { null.length; }'),
  ),
  inScripts(
    'a script calls .NET by a wrong name',
    'assets/interop missing-method',
    /JSInvokable/,
    editText(/widgets\.js$/, (script) => script.replace('Shout', 'Yell')),
  ),
  {
    when: 'the policy forbids an inline script',
    first: 'boot/csp inline-script',
    says: /add its hash/,
    cure: ({ served }, fix) =>
      served('plain', [
        inHead('<script>1</script>'),
        policy(`script-src 'self' 'wasm-unsafe-eval' ${fix ? /'sha256-.*?'/.exec(fix.message)[0] : ''}`),
      ]),
  },
  {
    when: 'the page has no <base href>',
    first: 'boot/deep-link relative-urls',
    says: /<base href="\/">/,
    cure: async ({ served }, fix) => [
      await served(['startup', 8], until(fix, inPage(/<base.*/, ''))),
      { routes: ['orders/7'], rules: { 'boot/not-found': 'off' } },
    ],
  },
  {
    when: 'the site is below a path',
    first: 'boot/base-path wrong-base',
    says: /wwwroot\/index\.html/,
    cure: ({ served }, fix) => served('startup', fix ? [inPage(/<base[^>]*>/, fix.snippet)] : [], '/shop/'),
  },
  {
    when: '<base href> was edited, and its .br was not',
    first: 'integrity/mismatch stale-compressed',
    then: 'boot/base-path wrong-base',
    shows: /- +<base href="\/" \/>\n\s+\+ +<base href="\/shop\/" \/>/,
    says: /^Delete index\.html\.br and index\.html\.gz/,
    async cure({ copied }, fix) {
      const root = await copied('startup');
      editOnDisk(root, 'index.html', (html) => html.replace('href="/"', 'href="/shop/"'));
      if (fix) dropSiblings(root, 'index.html');
      return [root, { host: 'recommended' }];
    },
  },
  {
    when: 'the import map is empty, in the page and in its stale .br',
    first: 'boot/placeholder import-map',
    apart: ['integrity/mismatch stale-compressed'],
    says: /a later step has emptied the import map/,
    async make({ copied }) {
      const root = await copied('startup');
      editOnDisk(root, 'index.html', (html) => html.replace(IMPORT_MAP, '<script type="importmap"></script>'));
      writeFileSync(join(root, 'index.html.br'), brotliCompressSync(textOf(root, 'index.html').replace('Till', 'Old')));
      return [root, { host: 'recommended' }];
    },
  },
  {
    when: 'the page has no import map',
    first: 'assets/import-map absent',
    says: /<head> of wwwroot\/index\.html/,
    cure({ served }, fix) {
      if (fix) expect(sourceOf('startup/App/wwwroot/index.html')).toContain(fix.snippet);
      return served('startup', until(fix, inPage(IMPORT_MAP, '')));
    },
  },
  {
    when: 'the page of the sources was deployed',
    first: 'boot/placeholder fingerprint',
    says: /^This is the index\.html of the sources/,
    async make({ copied }) {
      const root = await copied('startup');
      republish(root, 'index.html', () => sourceOf('startup/App/wwwroot/index.html'));
      return root;
    },
  },
  {
    when: 'a style imports a file from the root of the host',
    first: 'boot/base-path leaves-base',
    says: /^In app\.css, write "_content\/Kit\/reset\.css" in place of "\/_content\/Kit\/reset\.css"/,
    cure({ served }, fix) {
      const url = fix ? /write "(.*?)"/.exec(fix.fix)[1] : '/_content/Kit/reset.css';
      return served(
        'startup',
        [inPage('href="/"', 'href="/notes/"'), editText(/^app\.css$/, (css) => `@import "${url}";${css}`)],
        '/notes/',
      );
    },
  },
  {
    when: 'the address has other capitals than the base',
    first: 'boot/base-path outside-base',
    says: /redirect \/till\/ to \/Till\//,
    async cure({ served }, fix) {
      const anyCase = (reply, { request, read }) => {
        if (request.url !== '/till/') return;
        const asPage = {
          status: 200,
          headers: { 'content-type': 'text/html' },
          body: read('index.html').toString().replace('href="/"', 'href="/Till/"'),
        };
        Object.assign(reply, fix ? { status: 301, headers: { location: '/Till/' } } : asPage);
      };
      return (await served(['startup', 8], [inPage('href="/"', 'href="/Till/"'), anyCase], '/Till/')).toLowerCase();
    },
  },
  {
    when: 'the page lacks the root element',
    first: 'boot/known-error root-element-missing',
    says: /<body> of wwwroot\/index\.html/,
    cure: ({ served }, fix) => served('startup', [inPage(/<div id="app">.*/, fix?.snippet ?? '')]),
  },
  {
    when: 'loadBootResource is async',
    first: 'boot/known-error loader-promise',
    says: /must not be async/,
    cure: ({ served }, fix) =>
      served('startup', [startedBy(`{ loadBootResource: ${fix ? '' : 'async'} () => undefined }`)]),
  },
  {
    when: 'Blazor is never started',
    first: 'boot/failed timeout',
    says: /Call Blazor\.start\(\), or remove autostart/,
    cure: async ({ served }, fix) => [
      await served('startup', until(fix, inPage(/(?=><\/script>\s*<\/body>)/, ' autostart="false"'))),
      fix ? {} : { timeout: '8s' },
    ],
  },
  {
    when: "the page lacks a library's script",
    first: 'assets/interop missing-function',
    says: /above Blazor's script:\s+<script src="_content\/Kit\/js\/charts\.js"><\/script>$/,
    async cure({ copied }, fix) {
      const root = await copied('startup');
      republish(root, 'appsettings.json', () => '{ "Mistake": "library-script" }');
      if (fix) republish(root, 'index.html', (html) => html.replace(LOADER, fix.snippet + LOADER));
      return root;
    },
  },
  {
    when: 'the page lacks the script for OIDC',
    first: 'assets/interop missing-function',
    says: /<script src="_content\/Microsoft\.AspNetCore\.Components\.WebAssembly\.Authentication\/AuthenticationService\.js">/,
    cure: async ({ served, api }, fix) =>
      served('team', [withTeamSettings((await api()).url), inPage(/.*AuthenticationService.*/, fix?.snippet ?? '')]),
  },
  {
    when: "a library's script comes after Blazor's, and is slow",
    first: 'assets/interop missing-function',
    says: /move the tag of charts\.js above/,
    cure({ served }, fix) {
      const tag = '<script src="_content/Kit/js/charts.js"></script>';
      const slow = on(/charts/, (_, { request }) => (!fix && isFromBrowser(request) ? 'handled' : undefined));
      return served('startup', [
        mistake('library-script'),
        slow,
        fix ? withScript(tag) : inPage('</body>', `${tag}</body>`),
      ]);
    },
  },
  {
    when: 'the page links scoped CSS that the project does not have',
    first: 'assets/missing own',
    says: /^Remove the link to Till\.styles\.css in wwwroot\/index\.html/,
    cure: ({ served }, fix) => served('startup', until(fix, inHead('<link rel="stylesheet" href="Till.styles.css">'))),
  },
  {
    when: "a third party's style does not load",
    first: 'assets/missing third-party',
    shows: /127\.0\.0\.1:\d+\/css2: net::/,
    says: /serve it from your own site/,
    cure: ({ served }, fix) =>
      served('startup', [
        inHead(
          `<link rel="stylesheet" href="${fix ? '_content/Kit/reset.css' : 'http://127.0.0.1:2/css2?family=Sans'}">`,
        ),
      ]),
  },
  {
    when: 'the policy forbids WebAssembly',
    first: 'boot/csp wasm-eval',
    says: /^Add 'wasm-unsafe-eval' to script-src, in the Content-Security-Policy header\.$/,
    cure: ({ served }, fix) =>
      served(['startup', 8], [policy(`script-src 'self' ${fix ? /'.*'/.exec(fix.fix)[0] : ''}`)]),
  },
  {
    when: 'the policy forbids the import map',
    first: 'boot/csp import-map',
    says: /'sha256-.*' 'wasm-unsafe-eval'$/,
    cure: ({ served }, fix) => served('startup', [policy(`script-src 'self' ${fix?.snippet ?? ''}`)]),
  },
  {
    when: "the policy forbids .NET 6's own inline script",
    first: 'boot/csp loader-script',
    says: /'unsafe-eval'/,
    cure: async ({ site }, fix) => (await site('6', [policy(`script-src 'self' ${fix?.snippet ?? ''}`)])).url,
  },
  {
    when: 'the policy forbids every fetch',
    first: 'boot/csp blocked-url',
    says: /^Add 'self' to script-src and connect-src/,
    cure: ({ served }, fix) => served(['startup', 8], [policy(`connect-src ${fix ? "'self'" : 'https://api.test'}`)]),
  },
  {
    when: 'an app without Blazor has its boot cache off',
    first: 'cache/warm-revalidation cache-disabled',
    says: /^Switch it on in the script that starts the runtime/,
    headline: 'It boots, but returning visitors wait for files that they already have',
    cure: ({ served }, fix) =>
      served(
        ['plain', 8],
        [
          editText(/boot\.json$/, (json) => json.replace(/"cacheBootResources": true,/, '')),
          editText(/^main\.js$/, (script) => script.replace('const runtime', `${fix?.snippet ?? ''}const runtime`)),
        ],
      ),
  },
  {
    when: 'loadBootResource fetches past the HTTP cache',
    first: 'cache/warm-revalidation loader-revalidates',
    says: /^In loadBootResource, return a URL/,
    cure: ({ served }, fix) =>
      served('startup', [
        startedBy(
          `{ loadBootResource: (type, _, url, integrity) => type !== 'assembly' ? undefined : ${fix ? 'url' : "fetch(url, { integrity, cache: 'no-cache' })"} }`,
        ),
      ]),
  },
  {
    when: 'a script writes the wrong base',
    first: 'boot/base-path scripted-base',
    says: /script that writes <base>/,
    cure: ({ site }, fix) =>
      site(
        '3.2',
        [page({ head: `<script>document.write('<base href="${fix ? '/shop/' : '/'}">')</script>` })],
        '/shop/',
      ),
  },
  {
    when: 'the placeholder of the preload was not filled in',
    finding: 'boot/placeholder preload',
    passes: true,
    make: onApp('startup', [inPage(/<link[^>]*rel="preload"[^>]*>/, '<link rel="preload" id="webassembly" />')]),
  },
  {
    when: 'the host answers a JSON file that the page reads with the page',
    finding: 'assets/missing data',
    files: [/menu\.json$/],
    make: onSample('3.2', [
      inHead(`<script>fetch('menu.json').then((response) => response.text())</script>`),
      extraFile(/^menu\.json$/, '<!DOCTYPE html><title>Sample app</title>', 'text/html'),
    ]),
  },
  {
    when: 'a deep link gives HTTP 500',
    first: 'boot/deep-link unknown',
    options: { routes: ['orders'] },
    make: onSample('3.2', [answering('/orders', { status: 500, body: 'Internal error' })]),
  },
  {
    when: 'a module was edited after the publish',
    first: 'assets/import-map integrity',
    make: onApp('pwa', [
      ...WITHOUT_WORKER,
      editText(/lib\.module\.js$/, (script) => script.replace('export', 'let a; export')),
    ]),
  },
];
