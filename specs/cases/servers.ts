// Faults of an ASP.NET Core server, and of the proxy in front of it.
import { dirname, join } from 'node:path';
import { expect } from 'bootlens/playwright';
import { builtApp, projectFixes } from '../../fixtures/built-apps.js';
import { editText, missing } from '../../fixtures/faults.js';
import { write } from '../projects.js';
import { dropSiblings, editOnDisk, sourceOf } from './edits.js';

const PROGRAM = 'web/Server/Program.cs';
const WEB_SOCKETS =
  'proxy_http_version 1.1; proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $http_connection;';

/** The hosted app, whose settings file a deploy step has changed. Its second build has that change from the start. */
const settingsEdited = (when, first, change) => ({
  when: `appsettings.json ${when} after the publish, under MapStaticAssets`,
  first,
  says: /^Change appsettings\.json in the project, and publish again\. .*nor delete its \.br/,
  async cure({ copied, kestrel }, fix) {
    const root = await copied(['hosted', 10, fix ? 2 : 1]);
    if (!fix) editOnDisk(root, 'appsettings.json', change);
    return kestrel(dirname(root));
  },
});

/** A fault that the Web App's Program.cs mends with the printed line. */
const inProgram = (fault, first, path) => ({
  when: `the server has the fault ${fault}`,
  first,
  says: /server's Program\.cs/,
  async cure({ kestrel }, fix) {
    for (const line of fix?.snippet.split('\n').filter((each) => !each.startsWith('//')) ?? [])
      expect(sourceOf(PROGRAM)).toContain(line.trim());
    return (await kestrel(await builtApp('web'), { Fault: fault, Mended: fix && 'yes' })) + path;
  },
});

export default [
  settingsEdited('grows', 'integrity/mismatch stale-compressed', (json) => json.replace('"team"', '"site-wide"')),
  settingsEdited('shrinks', 'integrity/unavailable server-error', (json) => JSON.stringify(JSON.parse(json))),
  {
    when: 'the compressed files were deleted, under MapStaticAssets',
    first: 'integrity/mismatch not-on-disk',
    shows: /appsettings\.json/,
    says: /with its \.br and \.gz/,
    async make({ copied, kestrel }) {
      const root = await copied('hosted');
      dropSiblings(root, 'appsettings.json');
      return kestrel(dirname(root));
    },
  },
  {
    when: 'a Web App is started from another folder',
    first: 'integrity/mismatch content-root',
    then: 'boot/failed error',
    says: /publish folder as the working directory/,
    cure: async ({ kestrel, folder }, fix) => kestrel(await builtApp('web'), {}, fix ? undefined : folder()),
  },
  {
    when: 'the host has no .razor file of its own',
    first: 'integrity/unavailable framework-script',
    says: /RequiresAspNetWebAssets/,
    async cure({ kestrel }, fix) {
      if (fix) expect(fix.snippet).toBe(projectFixes.frameworkScripts);
      return kestrel(await builtApp('bare-host', 10, fix ? 2 : 1));
    },
  },
  {
    when: 'UseBlazorFrameworkFiles stands beside MapStaticAssets',
    first: 'integrity/unavailable server-error',
    says: /^Remove app\.UseBlazorFrameworkFiles\(\).*MapStaticAssets/,
    cure: async ({ kestrel }, fix) => kestrel(await builtApp('hosted'), fix ? {} : { Fault: 'both-file-servers' }),
  },
  inProgram('sign-in-for-all', 'integrity/unavailable auth', ''),
  inProgram('large-state', 'boot/circuit large-state', 'mode/server'),
  {
    when: 'the base is made from the request, behind a proxy that ends TLS',
    first: 'boot/base-path insecure-base',
    says: /App\.razor, and publish again:\s+<base href="\/" \/>/,
    async cure({ kestrel, nginx }, fix) {
      const app = await kestrel(await builtApp('web'), fix ? {} : { Fault: 'base-from-request' });
      const url = await nginx({
        tls: true,
        directives: `location / { proxy_pass ${app}; proxy_set_header Host $http_host; }`,
      });
      return [url.replace('127.0.0.1', 'app.test'), { insecure: true, resolve: { 'app.test': '127.0.0.1' } }];
    },
  },
  {
    when: 'the page and its circuit reach two servers with keys of their own',
    first: 'boot/circuit refused',
    says: /share their Data Protection keys/,
    async cure({ kestrel, nginx, folder }, fix) {
      const keys = folder();
      const pages = await kestrel(await builtApp('web'), { Keys: keys });
      const circuits = await kestrel(await builtApp('web'), { Keys: fix ? keys : folder() });
      const directives = `location / { proxy_pass ${pages}; } location /_blazor { proxy_pass ${circuits.slice(0, -1)}; ${WEB_SOCKETS} }`;
      return `${await nginx({ directives })}mode/server`;
    },
  },
  [
    ['passes no WebSocket', 'long-polling', /Upgrade and Connection/, [[], { webSockets: false }]],
    ['does not pass /_blazor', 'no-circuit', /pass \/_blazor/, [[missing(/^_blazor/)], { webSockets: false }]],
    [
      'strips comments',
      'markers-stripped',
      /HTML minification/,
      [[editText(/^mode/, (html) => html.replace(/<!--[^]*?-->/g, ''))]],
    ],
  ].map(([what, cause, says, setup]) => ({
    when: `a proxy ${what}`,
    first: `boot/circuit ${cause}`,
    says,
    cure: async ({ kestrel, proxy }, fix) =>
      `${await proxy(await kestrel(await builtApp('web')), ...(fix ? [[]] : setup))}mode/server`,
  })),
  {
    when: 'the server ends during the visit',
    live: true,
    finding: 'server/exception exited',
    message: 'ended with exit code 4, after it logged "The pool is exhausted"',
    async make({ copy, work, check }) {
      write(work, {
        'server.cjs': `const fs = require('fs');
          require('http').createServer(({ url }, response) => {
            if (url.endsWith('blazor.boot.json')) fs.writeSync(1, 'The pool is exhausted\\n'), process.exit(4);
            fs.readFile(process.env.SITE + (url === '/' ? '/index.html' : url), (error, body) => response.writeHead(error ? 404 : 200).end(body));
          }).listen(process.env.PORT, '127.0.0.1');`,
      });
      return check(work, { serve: `node "${join(work, 'server.cjs')}"`, env: { SITE: await copy('3.2') } });
    },
  },
];
