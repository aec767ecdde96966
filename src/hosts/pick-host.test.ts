import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { folderHost } from './folder-host.js';

function hostOf(files) {
  const root = mkdtempSync(join(tmpdir(), 'pick-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries({ 'index.html': '', ...files })) writeFileSync(join(root, name), text);
  return folderHost(root, '/', {});
}

test.each([
  [{ 'web.config': '<configuration />' }, 'recommended', /^$/],
  [{ 'staticwebapp.config.json': '{}', '.nojekyll': '' }, 'azure-swa', /also fits github-pages \(\.nojekyll\)/],
  [{ _headers: '/*\n  A: b' }, 'cloudflare-pages', /also fits netlify/],
  [{ _redirects: '\ufeff/*  /index.html  200\r\n' }, 'netlify', /also fits cloudflare-pages/],
  [{ _redirects: '# /* /index.html 200\n/a /b 301' }, 'cloudflare-pages', /also fits netlify/],
  [{ _headers: '', 'netlify.toml': '' }, 'netlify', /it has netlify\.toml\.$/],
  [{ CNAME: 'app.example' }, 'github-pages', /it has CNAME/],
])('a folder with %j is served as %s', async (files, name, says) => {
  const picked = await hostOf(files);
  expect([picked.name, picked.notes.join(' ')]).toEqual([name, expect.stringMatching(says)]);
});

test("Netlify's password is listed as not modelled, and reaches no answer", async () => {
  const { host, hosting } = await hostOf({ _headers: '/*\n  Basic-Auth: me:hunter2\n' });
  const answer = await host({ method: 'GET', path: '/', query: '', headers: {} });
  expect([answer.status, hosting.remarks]).toMatchObject([200, [{ kind: 'not-modelled', line: 2 }]]);
  expect(JSON.stringify([answer, hosting])).not.toContain('hunter2');
});
