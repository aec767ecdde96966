// What "bootlens fix" writes for one build, run on the real engine with that build and the next.
import { cpSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderTerminal, upgrade } from 'bootlens';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { engines, hostEngines } from '../fixtures/host-engines.js';
import { findProgram } from '../fixtures/process.js';
import { startApache, startCaddy, startNginx } from '../fixtures/web-servers.js';
import { republish } from './cases/edits.js';
import { expect, expectPass, test, warningsOf } from './harness.js';
import { write } from './projects.js';

test.skip(!hasSdk, NO_SDK);
test.describe.configure({ timeout: 300_000 });
test.beforeAll(async () => {
  test.setTimeout(600_000);
  await hostEngines();
});

const onVendor = (host, ...files) => ({ host, files, start: ({ site, work }) => engines[host](site, work) });
const OWN_HEADER = 'add_header X-Frame-Options DENY;';

/** `files` are written at the top of the site, or with `besideApp` in the app's folder. */
const hosts = {
  'Static Web Apps': onVendor('azure-swa', 'staticwebapp.config.json'),
  'Cloudflare Pages': onVendor('cloudflare-pages', '_headers', '_redirects'),
  Netlify: onVendor('netlify', '_headers', '_redirects'),
  // The root is inside "location /", as in Microsoft's guide.
  nginx: {
    host: 'nginx',
    program: 'nginx',
    files: ['block.conf'],
    start: ({ site, work }) =>
      startNginx({
        root: join(work, 'nowhere'),
        work,
        directives: `${OWN_HEADER} include ${site}/block.conf; location / { root ${site}; }`,
      }),
  },
  'nginx behind proxy_pass': {
    host: 'nginx',
    program: 'nginx',
    files: ['block.conf'],
    async start({ site, work, base }) {
      const directives = `add_header Cache-Control max-age=3600; location / { try_files $uri $uri/ ${base}index.html; }`;
      const upstream = await startNginx({ root: site, work, directives });
      const front = await startNginx({
        root: join(work, 'nowhere'),
        work,
        directives: `${OWN_HEADER} include ${site}/block.conf; location / { proxy_pass ${upstream.url}; }`,
      });
      return { url: front.url, stop: () => Promise.all([front.stop(), upstream.stop()]) };
    },
  },
  Apache: {
    host: 'apache',
    program: 'apache2',
    files: ['.htaccess'],
    besideApp: true,
    start: ({ site, work }) => startApache({ root: site, work }),
  },
  Caddy: {
    host: 'caddy',
    program: 'caddy',
    files: ['block.conf'],
    start: ({ site, work }) => startCaddy({ root: site, work, directives: `import ${site}/block.conf\nfile_server` }),
  },
};

async function deploy(site, base, release, build) {
  const root = join(site, base);
  cpSync(join(await builtApp('startup', release, build), 'wwwroot'), root, { recursive: true });
  republish(root, 'index.html', (html) => html.replace('<base href="/"', `<base href="${base}"`));
  republish(root, 'app.css', (css) => `${css}/* build ${build} */`);
  // Servers make an ETag of a file's size and date, and two deploys are more than a second apart.
  const deployedAt = new Date(Date.now() - (build === 1 ? 30 : 1) * 86_400_000);
  for (const path of readdirSync(root, { recursive: true })) utimesSync(join(root, path), deployedAt, deployedAt);
  return root;
}

/** The hosts take turns at these, which gives each kind of host both releases and both bases. */
const APPS = [
  [10, '/'],
  [8, '/app/'],
  [10, '/app/'],
  [8, '/'],
];

for (const [index, [name, { host, program, files, besideApp, start }]] of Object.entries(hosts).entries()) {
  const [release, base] = APPS[index % APPS.length];
  test(`on ${name}, the fixed .NET ${release} app at ${base} boots, caches and survives a deploy`, async ({
    bootlens,
    check,
    work,
  }) => {
    test.skip(!!program && !findProgram(program), `${program} is not installed`);
    const sites = [join(work, 'old'), join(work, 'new')];
    const [root] = await Promise.all(sites.map((site, index) => deploy(site, base, release, index + 1)));
    // The engine is the proof here, so fix's own check is spared its browser.
    write(work, { 'bootlens.config.json': { browser: false } });
    for (const file of files) {
      const [path, next] = sites.map((site) => join(site, besideApp ? base : '', file));
      const { code, stdout, stderr } = await bootlens(['fix', root, '--host', host, '--write', path]);
      expect(code, stdout + stderr).toBe(0);
      if (existsSync(path)) writeFileSync(next, readFileSync(path));
    }

    const running = [];
    try {
      for (const site of sites) running.push(await start({ site, work, base }));
      const [from, to] = running.map(({ url }) => url + base.slice(1));
      // The router does not know the route, and the vendors' engines compress less than their hosts do.
      const rules = { 'boot/not-found': 'off', ...(!program && { 'delivery/compression': 'off' }) };
      const result = await check(from, { routes: ['orders/7'], rules });
      expectPass(result);
      expect(warningsOf(result), result.stdout).toEqual([]);
      const [cold, warm, route] = result.deployment.visits;
      expect(route.boot.outcome).toBe('ready');
      expect(warm.requests.filter(({ url, wireStatus }) => /\.(wasm|dat)$/.test(url) && wireStatus !== null)).toEqual(
        [],
      );
      if (program) {
        const asked = warm.requests.filter(({ wireStatus }) => wireStatus !== null);
        expect(asked.filter(({ wireStatus }) => wireStatus !== 304).map(({ url }) => url)).toEqual([]);
        expect(route.requests[0].responseHeaders['cache-control']).toBe('no-cache');
      }
      if (host === 'nginx')
        expect(
          cold.requests.filter(
            ({ url, responseHeaders }) => url.startsWith(from) && !responseHeaders['x-frame-options'],
          ),
        ).toEqual([]);

      const run = await upgrade(from, to, { rules });
      expect(
        run.findings.filter(({ severity }) => severity !== 'info').map(({ rule }) => rule),
        renderTerminal(run),
      ).toEqual([]);
      expect(run.deployments[1].upgrade.newAfterVisits).toBe(1);
    } finally {
      await Promise.all(running.map(({ stop }) => stop()));
    }
  });
}
