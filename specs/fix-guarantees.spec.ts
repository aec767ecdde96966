// The guarantees of "bootlens fix" that only a real engine, a real server or a browser can show.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { engines, hostEngines } from '../fixtures/host-engines.js';
import { findProgram } from '../fixtures/process.js';
import { startApache, startCaddy, startNginx } from '../fixtures/web-servers.js';
import { expect, test } from './harness.js';
import { write } from './projects.js';

test.skip(!hasSdk, NO_SDK);

const MARKS = '# BEGIN bootlens\n# END bootlens\n';
const AZURE = 'staticwebapp.config.json';
const onNginx = (tail) => ({
  host: 'nginx',
  program: 'nginx',
  file: 'app.conf',
  own: { 'app.conf': `${MARKS}location / { try_files $uri $uri/ /index.html${tail}; }\n` },
  start: (root, work) => startNginx({ root, work, directives: `include ${root}/app.conf;` }),
});

/** Hosts that have a fallback of the user's, or of their own, which answers a missing file with the page. */
const hosts = {
  'Static Web Apps': {
    host: 'azure-swa',
    file: AZURE,
    own: { [AZURE]: { navigationFallback: { rewrite: '/index.html', exclude: ['/img/*'] } } },
  },
  'Cloudflare Pages': { host: 'cloudflare-pages', file: '_headers', own: {} },
  Netlify: { host: 'netlify', file: '_headers', own: { _redirects: '/* /index.html 200\n' } },
  nginx: onNginx(''),
  Apache: {
    host: 'apache',
    program: 'apache2',
    file: '.htaccess',
    own: { '.htaccess': `FallbackResource /index.html\n${MARKS}` },
    start: (root, work) => startApache({ root, work }),
  },
  Caddy: {
    host: 'caddy',
    program: 'caddy',
    file: 'app.conf',
    own: { 'app.conf': `try_files {path} /index.html\n${MARKS}` },
    start: (root, work) => startCaddy({ root, work, directives: `import ${root}/app.conf\nfile_server` }),
  },
};

async function seenOn({ host, start = engines[host] }, root, work, check) {
  const server = await start(root, work);
  try {
    const { run, deployment } = await check(server.url, { browser: false });
    const assembly = deployment.files.find(({ kind }) => kind === 'assembly');
    return {
      causes: run.findings.filter(({ rule }) => rule === 'cache/missing-file').map(({ cause }) => cause),
      missing: deployment.missingFile,
      kept: assembly.answers[0].headers['cache-control'],
      route: (await fetch(`${server.url}orders/7`, { headers: { accept: 'text/html' } })).status,
    };
  } finally {
    await server.stop();
  }
}

for (const [name, setup] of Object.entries(hosts))
  test(`on ${name}, a missing file gets the page before fix, and a 404 that nobody keeps after it`, async ({
    bootlens,
    check,
    copy,
    work,
  }) => {
    const { host, program, file, own } = setup;
    test.skip(!!program && !findProgram(program), `${program} is not installed`);
    if (!program) await hostEngines();
    const root = await copy(await builtApp('startup'));
    write(root, own);
    write(work, { 'bootlens.config.json': { browser: false } });
    expect((await seenOn(setup, root, work, check)).causes).toEqual([expect.stringMatching(/page$/)]);

    const args = ['fix', root, '--host', host, '--write', join(root, file), '--loopback-only'];
    const { code, stdout, stderr } = await bootlens(args);
    expect(code, stdout + stderr).toBe(0);
    expect(stdout).toMatch(program ? /"After" was checked on \S*(nginx|apache2|caddy), with this block/ : /model of/);
    const { causes, missing, kept, route } = await seenOn(setup, root, work, check);
    expect([causes, missing.status, route]).toEqual([[], 404, 200]);
    expect(missing.headers['cache-control'] ?? '').not.toMatch(/max-age=[1-9]/);
    expect(kept).toContain('max-age=31536000');
    expect((await bootlens(args)).stdout).toMatch(/Nothing to change\.\n$/);
  });

test("on nginx, the user's rules stay beside the block, which gives no warning and never caches the page", async ({
  bootlens,
  check,
  copy,
  work,
}) => {
  test.skip(!findProgram('nginx'), 'nginx is not installed');
  const root = await copy(await builtApp('startup'));
  const setup = onNginx(' =404');
  const path = join(root, setup.file);
  write(work, { 'bootlens.config.json': { browser: false } });
  const fix = () => bootlens(['fix', root, '--host', 'nginx', '--write', path]);
  expect((await fix()).stdout).toContain('+expires $app_expires;');
  const own = 'location /admin/ { auth_basic "Staff"; }\nlocation / { try_files $uri /index.html =404; }\n';
  writeFileSync(path, readFileSync(path, 'utf8').replace('gzip on;', 'gzip off;') + own);
  expect((await fix()).stdout).toContain('-gzip off;\n+gzip on;');
  expect(readFileSync(path, 'utf8').endsWith(own)).toBe(true);
  expect(readFileSync(path, 'utf8')).not.toMatch(/mime\.types|wasm wasm/);

  // With "=404" nginx sends the page without a word to the block. check says so, and gives the cure.
  const { causes, missing } = await seenOn(setup, root, work, check);
  expect([causes, missing.headers['cache-control']]).toEqual([['page'], 'no-cache']);
});

test('where the web server is not installed, fix says that its second check was modelled', async ({
  bootlens,
  copy,
  work,
}) => {
  const root = await copy(await builtApp('startup'));
  write(work, { 'bootlens.config.json': { browser: false } });
  test.skip(existsSync('/usr/sbin/caddy') || existsSync('/usr/local/sbin/caddy'), 'Caddy is found without the PATH');
  const { stdout } = await bootlens(['fix', root, '--host', 'caddy'], { PATH: work });
  expect(stdout).toContain('"After" was only modelled, since caddy is not installed here');
});

test('where the first check does not boot, one run of fix is enough', async ({ bootlens, copy }) => {
  const root = await copy(await builtApp('startup'));
  write(root, {
    _headers: "/*\n  Content-Security-Policy: default-src 'self'; img-src data:\n  Cache-Control: max-age=86400\n",
  });
  const args = ['fix', root, '--host', 'cloudflare-pages', '--write', join(root, '_headers')];
  const first = await bootlens(args);
  expect(first.code, first.stdout + first.stderr).toBe(0);
  expect(first.stdout).toMatch(/Your content-security-policy .* gets more sources in script-src/);
  expect((await bootlens(args)).stdout).toMatch(/Nothing to change\.\n$/);
});
