// Faults in how the files get to the host, and in how it sends them.
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { builtApp } from '../../fixtures/built-apps.js';
import {
  alias,
  basicAuth,
  editBytes,
  editText,
  missing,
  on,
  replyWith,
  setHeaders,
  toCrlf,
  withFlippedByte,
} from '../../fixtures/faults.js';
import { isFromBrowser } from '../../fixtures/site-server.js';
import { teamSettings, withTeamSettings } from '../../fixtures/team-api.js';
import { freePort } from '../../fixtures/web-servers.js';
import { ORDERS } from '../team-harness.js';
import { FOR_A_DAY, inHead, inPage, PAGE, policy, republish, startedBy, until } from './tools.js';

const APP = /^_framework\/Plain\.\w+\.wasm$/;
const OLD_APP = ['startup', 8];

/** A fault of the deployed files that deploying them rightly takes away. */
const redeployed = (when, first, says, ...faults) => ({
  when,
  first,
  says,
  make: ({ served }, fix) => served('plain', until(fix, ...faults)),
});

/** A loader in the manner of Uno's: its list of files is a script of its own, and it fetches each file with its hash. */
const ownLoader = [
  on(/^mono-config\.js$/, (reply, { read }) => {
    const body = `export const packed = "${read('_framework/blazor.boot.json').toString('base64')}";`;
    Object.assign(reply, { status: 200, body, headers: { ...reply.headers, 'content-type': 'text/javascript' } });
  }),
  editText(/^main\.js$/, (script) =>
    script.replace(
      'const runtime',
      `import { packed } from './mono-config.js';
      dotnet.withResourceLoader((type, name, url, integrity) =>
        type === 'manifest' ? Promise.resolve(new Response(atob(packed)))
        : type === 'assembly' ? fetch('managed/' + name + '.clr', { integrity }) : undefined);
      const runtime`,
    ),
  ),
  missing(/blazor\.boot\.json$/),
  alias(/^managed\/(?!plain|PLAIN)/, (path) => path.replace('managed', '_framework').replace('.clr', '')),
];

export const delivery = [
  redeployed(
    'a step added a byte-order mark',
    'integrity/mismatch bom',
    /saves the file again/,
    editText(/dotnet\.runtime\./, (text) => `\ufeff${text}`),
  ),
  redeployed(
    'a CDN appends to scripts',
    'integrity/mismatch rewritten',
    /^Switch off minification/,
    editText(/dotnet\.runtime\./, (text) => `${text}\n/* cached */`),
  ),
  redeployed(
    'an assembly stayed in Git LFS',
    'integrity/mismatch lfs-pointer',
    /^Check out with LFS/,
    editBytes(APP, () => 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n'),
  ),
  redeployed(
    'a .gz is sent with no Content-Encoding',
    'integrity/mismatch wrong-encoding',
    /"Content-Encoding: gzip"/,
    editBytes(APP, (bytes) => gzipSync(bytes)),
  ),
  redeployed(
    'a firewall blocks an assembly',
    'integrity/unavailable blocked',
    /^Exempt \/_framework\//,
    replyWith(APP, 403, 'Access denied'),
  ),
  redeployed('the host knows no .dat', 'integrity/unavailable unmapped-extension', /\.dat/, missing(/\.dat$/)),
  redeployed(
    'a rate limit turns the browser away',
    'integrity/unavailable transient',
    /rate limit/,
    on(APP, (reply, { request }) => void (isFromBrowser(request) && (reply.status = 429))),
  ),
  redeployed(
    'bot protection bars the sweep',
    'check/incomplete sweep',
    /^The evidence/,
    (reply, { request }) => void (isFromBrowser(request) || (reply.status = 403)),
  ),
  redeployed(
    'the deploy went to another folder',
    'boot/no-app unknown',
    /another folder/,
    replyWith(PAGE, 200, '<title>Welcome</title>'),
  ),
  redeployed('the deploy has no index.html', 'boot/no-app http-error', /index\.html at its top/, missing(PAGE)),
  redeployed(
    'a script reloads the page',
    'boot/failed reload-loop',
    /navigates on every load/,
    inHead('<script>location.reload()</script>'),
  ),
  redeployed('a script throws', 'boot/page-error script', /^Fix the script/, inHead('<script>null.length</script>')),
  redeployed(
    'a picture was not uploaded',
    'assets/missing media',
    /deploy the file/,
    inPage('</body>', '<img src="logo.png"></body>'),
  ),
  redeployed(
    'an old file is preloaded',
    'assets/preload unused',
    /^Remove the link/,
    inHead('<link rel="preload" as="script" href="_framework/dotnet.0ld0ld0ld0.js">'),
  ),
  redeployed(
    'main.js passes no function',
    'assets/interop js-import',
    /setModuleImports/,
    editText(/^main\.js$/, (script) => script.replace(/.*setModuleImports.*/, '')),
  ),
  redeployed(
    'the host sends no Cache-Control',
    'cache/stale-risk heuristic',
    /no-cache/,
    setHeaders(/^main\.js$/, { 'cache-control': undefined, 'last-modified': new Date(0).toUTCString() }),
  ),
  {
    when: "the runtime's script was not uploaded",
    first: 'assets/import-map missing-target',
    says: /of the same publish/,
    make: ({ served }, fix) => served('startup', until(fix, missing(/dotnet\.runtime\./))),
  },
  {
    when: 'the manifest was cut off',
    first: 'check/manifest unreadable',
    says: /^Deploy blazor\.boot\.json again/,
    make: ({ served }, fix) =>
      served(
        ['plain', 9],
        until(
          fix,
          editText(/boot\.json$/, (json) => json.slice(0, 99)),
        ),
      ),
  },
  {
    when: 'a step switched integrity checks off',
    first: 'integrity/not-enforced switched-off',
    says: /^Remove disableIntegrityCheck/,
    make: ({ served }, fix) =>
      served(
        ['plain', 9],
        until(
          fix,
          editText(/boot\.json$/, (json) => json.replace('{', '{"disableIntegrityCheck":true,')),
        ),
      ),
  },
  {
    when: 'the site is behind a password',
    first: 'boot/no-app auth',
    says: /--basic-auth/,
    make: async ({ served }, fix) => [
      await served('plain', [basicAuth('ci:letmein')]),
      fix && { basicAuth: 'ci:letmein' },
    ],
  },
  {
    when: 'a CDN sends no CORS header',
    first: 'boot/cors boot-file',
    says: /"Access-Control-Allow-Origin: \*"/,
    async make({ served }, fix) {
      const cdn = await served('plain', fix ? [setHeaders(/./, { 'access-control-allow-origin': '*' })] : []);
      const loader = `dotnet.withResourceLoader((type, name) => type === 'assembly' ? '${cdn}_framework/' + name : undefined);`;
      return served('plain', [editText(/^main\.js$/, (script) => script.replace('const runtime', `${loader}$&`))]);
    },
  },
  {
    when: 'a CDN allows every origin, and the manifest is fetched from it with credentials',
    first: 'boot/cors boot-file',
    says: /^blazor\.boot\.json is fetched with credentials.*"Access-Control-Allow-Credentials: true"/,
    async make({ served }, fix) {
      const allow = (reply, { request }) =>
        void Object.assign(reply.headers, {
          'access-control-allow-origin': fix ? (request.headers.origin ?? '*') : '*',
          ...(fix && { 'access-control-allow-credentials': 'true' }),
        });
      const cdn = await served(['plain', 8], [allow]);
      const loader = `dotnet.withConfigSrc('${cdn}_framework/blazor.boot.json');`;
      return served(['plain', 8], [editText(/^main\.js$/, (script) => script.replace('const runtime', `${loader}$&`))]);
    },
  },
  {
    when: 'the site is served over plain HTTP',
    first: 'cache/warm-revalidation insecure-origin',
    says: /^Serve the site over HTTPS/,
    async make({ served, nginx }, fix) {
      const url = await nginx({ tls: !!fix, directives: `location / { proxy_pass ${await served(['plain', 9])}; }` });
      return [url.replace('127.0.0.1', 'app.test'), { insecure: true, resolve: { 'app.test': '127.0.0.1' } }];
    },
  },
  {
    when: 'a file was patched on the server',
    first: 'integrity/publish-drift changed',
    shows: /- the published file, \+ the file as it is served[^]*\+const canvas = document\.body\.firstChild/,
    says: /^Deploy this folder again/,
    make: async ({ served }, fix) => [
      await served(
        'plain',
        until(
          fix,
          editText(/^main\.js$/, (script) => script.replace("querySelector('canvas')", 'body.firstChild')),
        ),
      ),
      { publish: await builtApp('plain') },
    ],
  },
  {
    when: 'the folder is checked without its API',
    first: 'api/failed no-back-end',
    says: /--proxy-path/,
    async make({ copied, api }, fix) {
      const [root, { url }] = [await copied('team'), await api()];
      republish(root, 'appsettings.json', () => teamSettings('/api/', { SignIn: { Authority: url } }));
      return [root, fix && { proxyPaths: { '/api': url } }];
    },
  },
  redeployed('an assembly was not uploaded', 'integrity/unavailable not-found', /^Deploy the whole/, missing(APP)),
  redeployed(
    'the host falls back to the page',
    'integrity/mismatch html-fallback',
    /^Deploy the missing files\.$/,
    replyWith(APP, 200, '<!DOCTYPE html>'),
  ),
  redeployed(
    'an upload stopped half-way',
    'integrity/mismatch truncated',
    /^Upload it again/,
    editBytes(APP, (bytes) => bytes.subarray(0, 999)),
  ),
  redeployed(
    'an upload left an empty file',
    'integrity/mismatch empty',
    /^Upload it again/,
    editBytes(APP, () => ''),
  ),
  redeployed(
    'an assembly is of another build',
    'integrity/mismatch other-build',
    /publish again/,
    editBytes(APP, withFlippedByte),
  ),
  redeployed(
    'git converted line endings',
    'integrity/mismatch line-endings',
    /\* -text/,
    editText(/dotnet\.runtime\./, toCrlf),
  ),
  {
    when: 'a host gives scripts the wrong type',
    first: 'delivery/mime module',
    says: /"text\/javascript"/,
    make: ({ served }, fix) =>
      served('startup', [setHeaders(/\.js$/, { 'content-type': fix ? /"(.*?)"/.exec(fix.fix)[1] : 'text/plain' })]),
  },
  {
    when: 'a host gives the runtime the wrong type',
    first: 'delivery/mime wasm',
    says: /"application\/wasm"/,
    make: ({ served }, fix) =>
      served('startup', [setHeaders(/\.wasm$/, { 'content-type': fix ? /"(.*?)"/.exec(fix.fix)[1] : 'text/plain' })]),
  },
  {
    when: 'a host gives styles the wrong type',
    first: 'delivery/mime style',
    says: /"text\/css"/,
    make: ({ served }, fix) =>
      served('startup', [setHeaders(/\.css$/, { 'content-type': fix ? /"(.*?)"/.exec(fix.fix)[1] : 'text/plain' })]),
  },
  {
    when: 'a host forbids caching',
    first: 'cache/warm-download no-store',
    says: /^Do not send no-store/,
    make: ({ served }, fix) => served('plain', until(fix, setHeaders(/^_framework/, { 'cache-control': 'no-store' }))),
  },
  {
    when: 'a host keeps a style for a day',
    first: 'cache/stale-risk max-age',
    says: /"Cache-Control: no-cache"/,
    make: ({ served }, fix) =>
      served('startup', [setHeaders(/\.css$/, fix ? { 'cache-control': 'no-cache' } : FOR_A_DAY)]),
  },
  {
    when: 'a host labels the .gz files that the page unpacks',
    first: 'delivery/encoding decoded-twice',
    says: /\.gz files without "Content-Encoding: gzip"/,
    make: ({ served }, fix) =>
      served(OLD_APP, [
        ...until(fix, setHeaders(/\.gz$/, { 'content-encoding': 'gzip' })),
        startedBy(`{ loadBootResource: (type, _, url) => type !== 'assembly' ? undefined :
          fetch(url + '.gz').then(({ body }) => new Response(body.pipeThrough(new DecompressionStream('gzip')))) }`),
      ]),
  },
  {
    when: 'an app with a loader of its own lacks a file',
    first: 'integrity/unavailable not-found',
    shows: /Plain\.\w+\.wasm\.clr/,
    says: /^Deploy/,
    remains: ['check/manifest own-loader'],
    make: ({ served }, fix) => served(['plain', 9], [...ownLoader, ...until(fix, missing(/^managed\/Plain/))]),
  },
  {
    when: 'GitHub Pages runs Jekyll',
    first: 'integrity/unavailable underscore-folder',
    says: /^Put an empty file named \.nojekyll beside index\.html\.$/,
    async make({ copied }, fix) {
      const root = await copied('startup');
      if (fix) writeFileSync(join(root, '.nojekyll'), '');
      return [root, { host: 'github-pages' }];
    },
  },
  {
    when: 'GitHub Pages keeps a style for ten minutes',
    first: 'cache/stale-risk max-age',
    says: /^On GitHub Pages, (?!.*Cache-Control).*\?v=2/,
    async make({ copied }, fix) {
      const root = await copied('startup');
      writeFileSync(join(root, '.nojekyll'), '');
      if (fix) republish(root, 'index.html', (html) => html.replace('app.css', 'app.css?v=2'));
      // Nothing mends the page's own ten minutes.
      return [root, { host: 'github-pages', ignore: ['http://*:*/'] }];
    },
  },
  {
    when: 'a file has other capitals on the host',
    first: 'integrity/unavailable letter-case',
    says: /^Keep the names as published/,
    async make({ copied }, fix) {
      const root = await copied(OLD_APP);
      if (!fix) renameSync(join(root, '_framework/Till.wasm'), join(root, '_framework/till.wasm'));
      return root;
    },
  },
  ...[
    ['gave 500', 'status', /^Mend \/orders in the API/, replyWith(ORDERS, 500)],
    ['sends no CORS headers', 'cors', /WithOrigins/, setHeaders(ORDERS, { 'access-control-allow-origin': undefined })],
    ["is the host's fallback page", 'html', /route the path to the API/, replyWith(ORDERS, 200, '<!DOCTYPE html>')],
  ].map(([what, cause, says, fault]) => ({
    when: `the API ${what}`,
    first: `api/failed ${cause}`,
    says,
    make: async ({ served, api }, fix) => served('team', [withTeamSettings((await api(until(fix, fault))).url)]),
  })),
  {
    when: 'the settings name a port where nothing listens',
    first: 'api/failed unreachable',
    says: /^Correct "Api:Url" in appsettings\.json/,
    async make({ served, api }, fix) {
      const { url } = await api();
      return served('team', [
        withTeamSettings(url, fix ? {} : { Api: { Url: `http://127.0.0.1:${await freePort()}/` } }),
      ]);
    },
  },
  {
    when: 'the policy forbids the API',
    first: 'api/failed csp',
    says: /^Add http:\S+ to connect-src/,
    async make(tools, fix) {
      tools.backEnd ??= [await tools.api(), await tools.api()];
      const [signIn, orders] = tools.backEnd;
      const allowed = `connect-src 'self' ${signIn.url} ${fix ? /http:\S+/.exec(fix.fix)[0] : ''}`;
      return tools.served('team', [withTeamSettings(signIn.url, { Api: { Url: orders.url } }), policy(allowed)]);
    },
  },
];
