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
  inHead,
  missing,
  on,
  replyWith,
  setHeaders,
  withFlippedByte,
} from '../../fixtures/faults.js';
import { mustRun } from '../../fixtures/process.js';
import { isFromBrowser } from '../../fixtures/site-server.js';
import { teamSettings, withTeamSettings } from '../../fixtures/team-api.js';
import { freePort } from '../../fixtures/web-servers.js';
import { FOR_A_DAY, inPage, onApp, PAGE, policy, republish, startedBy, until } from './edits.js';

const APP = /^_framework\/Plain\.\w+\.wasm$/;
const OLD_APP = ['startup', 8];

/** A fault on the host of the app without Blazor. */
const onHost = (when, first, says, ...faults) => ({ when, first, says, make: onApp('plain', faults) });

/** The first header that a fix names in quotes. */
function headerIn({ fix }) {
  const [, name, value] = /"([\w-]+): (.+?)"/.exec(fix);
  return { [name.toLowerCase()]: value };
}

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

export default [
  onHost(
    'a step added a byte-order mark',
    'integrity/mismatch bom',
    /saves the file again/,
    editText(/dotnet\.runtime\./, (text) => `\ufeff${text}`),
  ),
  onHost(
    'a CDN appends to scripts',
    'integrity/mismatch rewritten',
    /^Switch off minification/,
    editText(/dotnet\.runtime\./, (text) => `${text}\n/* cached */`),
  ),
  onHost(
    'an assembly stayed in Git LFS',
    'integrity/mismatch lfs-pointer',
    /^Check out with LFS/,
    editBytes(APP, () => 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n'),
  ),
  {
    when: 'a .gz is sent with no Content-Encoding',
    first: 'integrity/mismatch wrong-encoding',
    says: /"Content-Encoding: gzip"/,
    cure: ({ served }, fix) =>
      served('plain', [
        editBytes(APP, (bytes) => gzipSync(bytes)),
        setHeaders(APP, fix ? headerIn({ fix: fix.fix.split('a .gz file')[1] }) : {}),
      ]),
  },
  onHost(
    'a firewall blocks an assembly',
    'integrity/unavailable blocked',
    /^Exempt \/_framework\//,
    replyWith(APP, 403, 'Access denied'),
  ),
  onHost('the host knows no .dat', 'integrity/unavailable unmapped-extension', /\.dat/, missing(/\.dat$/)),
  onHost(
    'a rate limit turns the browser away',
    'integrity/unavailable transient',
    /rate limit/,
    on(APP, (reply, { request }) => void (isFromBrowser(request) && (reply.status = 429))),
  ),
  onHost(
    'bot protection bars the sweep',
    'check/incomplete sweep',
    /^The evidence/,
    (reply, { request }) => void (isFromBrowser(request) || (reply.status = 403)),
  ),
  onHost(
    'the deploy went to another folder',
    'boot/no-app unknown',
    /another folder/,
    replyWith(PAGE, 200, '<title>Welcome</title>'),
  ),
  onHost('the deploy has no index.html', 'boot/no-app http-error', /index\.html at its top/, missing(PAGE)),
  onHost(
    'a script reloads the page',
    'boot/failed reload-loop',
    /navigates on every load/,
    inHead('<script>location.reload()</script>'),
  ),
  onHost('a script throws', 'boot/page-error script', /^Fix the script/, inHead('<script>null.length</script>')),
  onHost(
    'a picture was not uploaded',
    'assets/missing media',
    /deploy the file/,
    inPage('</body>', '<img src="logo.png"></body>'),
  ),
  onHost(
    'an old file is preloaded',
    'assets/preload unused',
    /^Remove the link/,
    inHead('<link rel="preload" as="script" href="_framework/dotnet.0ld0ld0ld0.js">'),
  ),
  onHost(
    'main.js passes no function',
    'assets/interop js-import',
    /setModuleImports/,
    editText(/^main\.js$/, (script) => script.replace(/.*setModuleImports.*/, '')),
  ),
  {
    when: 'the host sends no Cache-Control',
    first: 'cache/stale-risk heuristic',
    says: /no-cache/,
    cure: ({ served }, fix) =>
      served('plain', [
        setHeaders(/^main\.js$/, {
          'cache-control': undefined,
          'last-modified': new Date(0).toUTCString(),
          ...(fix && headerIn(fix)),
        }),
      ]),
  },
  {
    when: "the runtime's script was not uploaded",
    first: 'assets/import-map missing-target',
    says: /of the same publish/,
    make: onApp('startup', [missing(/dotnet\.runtime\./)]),
  },
  {
    when: 'the manifest was cut off',
    first: 'check/manifest unreadable',
    says: /^Deploy blazor\.boot\.json again/,
    make: onApp(['plain', 9], [editText(/boot\.json$/, (json) => json.slice(0, 99))]),
  },
  {
    when: 'a step switched integrity checks off',
    first: 'integrity/not-enforced switched-off',
    says: /^Remove disableIntegrityCheck/,
    cure: ({ served }, fix) =>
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
    cure: async ({ served }, fix) => [
      await served('plain', [basicAuth('ci:letmein')]),
      fix && { basicAuth: 'ci:letmein' },
    ],
  },
  {
    when: 'a CDN sends no CORS header',
    first: 'boot/cors boot-file',
    says: /"Access-Control-Allow-Origin: \*"/,
    async cure({ served }, fix) {
      const cdn = await served('plain', fix ? [setHeaders(/./, { 'access-control-allow-origin': '*' })] : []);
      const loader = `dotnet.withResourceLoader((type, name) => type === 'assembly' ? '${cdn}_framework/' + name : undefined);`;
      return served('plain', [editText(/^main\.js$/, (script) => script.replace('const runtime', `${loader}$&`))]);
    },
  },
  {
    when: 'a CDN allows every origin, and the manifest is fetched from it with credentials',
    first: 'boot/cors boot-file',
    says: /^blazor\.boot\.json is fetched with credentials.*"Access-Control-Allow-Credentials: true"/,
    async cure({ served }, fix) {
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
    async cure({ served, nginx }, fix) {
      const url = await nginx({ tls: !!fix, directives: `location / { proxy_pass ${await served(['plain', 9])}; }` });
      return [url.replace('127.0.0.1', 'app.test'), { insecure: true, resolve: { 'app.test': '127.0.0.1' } }];
    },
  },
  {
    when: 'a file was patched on the server',
    first: 'integrity/publish-drift changed',
    shows: /- the published file, \+ the file as it is served[^]*\+const canvas = document\.body\.firstChild/,
    says: /^Deploy this folder again/,
    make: async ({ served }) => [
      await served('plain', [
        editText(/^main\.js$/, (script) => script.replace("querySelector('canvas')", 'body.firstChild')),
      ]),
      { publish: await builtApp('plain') },
    ],
  },
  {
    when: 'the folder is checked without its API',
    first: 'api/failed no-back-end',
    says: /--proxy-path/,
    async cure({ copied, api }, fix) {
      const [root, { url }] = [await copied('team'), await api()];
      republish(root, 'appsettings.json', () => teamSettings('/api/', { SignIn: { Authority: url } }));
      return [root, fix && { proxyPaths: { '/api': url } }];
    },
  },
  onHost('an assembly was not uploaded', 'integrity/unavailable not-found', /^Deploy the whole/, missing(APP)),
  onHost(
    'the host falls back to the page',
    'integrity/mismatch html-fallback',
    /^Deploy the missing files\.$/,
    replyWith(APP, 200, '<!DOCTYPE html>'),
  ),
  onHost(
    'an upload stopped half-way',
    'integrity/mismatch truncated',
    /^Upload it again/,
    editBytes(APP, (bytes) => bytes.subarray(0, 999)),
  ),
  onHost(
    'an upload left an empty file',
    'integrity/mismatch empty',
    /^Upload it again/,
    editBytes(APP, () => ''),
  ),
  onHost(
    'an assembly is of another build',
    'integrity/mismatch other-build',
    /publish again/,
    editBytes(APP, withFlippedByte),
  ),
  {
    when: 'git converts line endings',
    first: 'integrity/mismatch line-endings',
    says: /\* -text/,
    async cure({ copied, site, folder }, fix) {
      const [root, clone] = [await copied('plain'), folder()];
      if (fix) writeFileSync(join(root, '.gitattributes'), `${/\* -text/.exec(fix.fix)[0]}\n`);
      const git = (...args) => mustRun('git', ['-c', 'core.autocrlf=true', ...args], { cwd: root });
      await git('init');
      await git('add', '--all', '--force');
      await git('checkout-index', '--all', `--prefix=${clone}/wwwroot/`);
      return site(clone);
    },
  },
  {
    when: 'a host gives scripts the wrong type',
    first: 'delivery/mime module',
    says: /"text\/javascript"/,
    cure: ({ served }, fix) =>
      served('startup', [setHeaders(/\.js$/, { 'content-type': fix ? /"(.*?)"/.exec(fix.fix)[1] : 'text/plain' })]),
  },
  {
    when: 'a host gives the runtime the wrong type',
    first: 'delivery/mime wasm',
    says: /"application\/wasm"/,
    cure: ({ served }, fix) =>
      served('startup', [setHeaders(/\.wasm$/, { 'content-type': fix ? /"(.*?)"/.exec(fix.fix)[1] : 'text/plain' })]),
  },
  {
    when: 'a host gives styles the wrong type',
    first: 'delivery/mime style',
    says: /"text\/css"/,
    cure: ({ served }, fix) =>
      served('startup', [setHeaders(/\.css$/, { 'content-type': fix ? /"(.*?)"/.exec(fix.fix)[1] : 'text/plain' })]),
  },
  {
    when: 'a host forbids caching',
    first: 'cache/warm-download no-store',
    says: /^Do not send no-store/,
    cure: ({ served }, fix) => served('plain', until(fix, setHeaders(/^_framework/, { 'cache-control': 'no-store' }))),
  },
  {
    when: 'a host keeps a style for a day',
    first: 'cache/stale-risk max-age',
    says: /"Cache-Control: no-cache"/,
    cure: ({ served }, fix) =>
      served('startup', [setHeaders(/\.css$/, fix ? { 'cache-control': 'no-cache' } : FOR_A_DAY)]),
  },
  {
    when: 'a host labels the .gz files that the page unpacks',
    first: 'delivery/encoding decoded-twice',
    says: /\.gz files without "Content-Encoding: gzip"/,
    cure: ({ served }, fix) =>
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
    make: onApp(['plain', 9], [...ownLoader, missing(/^managed\/Plain/)]),
  },
  {
    when: 'an app with a loader of its own is whole',
    finding: 'check/manifest own-loader',
    passes: true,
    make: onApp(['plain', 9], ownLoader),
  },
  {
    when: 'GitHub Pages runs Jekyll',
    first: 'integrity/unavailable underscore-folder',
    says: /^Put an empty file named \.nojekyll beside index\.html\.$/,
    async cure({ copied }, fix) {
      const root = await copied('startup');
      if (fix) writeFileSync(join(root, '.nojekyll'), '');
      return [root, { host: 'github-pages' }];
    },
  },
  {
    when: 'GitHub Pages keeps a style for ten minutes',
    first: 'cache/stale-risk max-age',
    says: /^On GitHub Pages, (?!.*Cache-Control).*\?v=2/,
    async cure({ copied }, fix) {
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
    async make({ copied }) {
      const root = await copied(OLD_APP);
      renameSync(join(root, '_framework/Till.wasm'), join(root, '_framework/till.wasm'));
      return root;
    },
  },
  {
    when: 'the settings name a port where nothing listens',
    first: 'api/failed unreachable',
    message: 'found nothing listening at that address; its address is "Api:Url" in appsettings.json',
    says: /^Correct "Api:Url" in appsettings\.json/,
    async cure({ served, api }, fix) {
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
    async cure(tools, fix) {
      tools.backEnd ??= [await tools.api(), await tools.api()];
      const [signIn, orders] = tools.backEnd;
      const allowed = `connect-src 'self' ${signIn.url} ${fix ? /http:\S+/.exec(fix.fix)[0] : ''}`;
      return tools.served('team', [withTeamSettings(signIn.url, { Api: { Url: orders.url } }), policy(allowed)]);
    },
  },
];
