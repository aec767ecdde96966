import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readAzureConfig } from '../azure/read.js';
import { readRedirectsFile } from '../rule-files/redirects-file.js';
import { Remarks } from '../config/text.js';
import type { Host } from './host.js';
import { azureHost } from '../azure/model.js';
import { netlifyHost } from '../netlify/model.js';

const folder = mkdtempSync(join(tmpdir(), 'bootlens-roles-'));
mkdirSync(join(folder, 'admin'));
for (const name of ['index.html', 'login.html', 'admin/a.txt']) writeFileSync(join(folder, name), name);
afterAll(() => {
  rmSync(folder, { recursive: true });
});
const site = { folder, prefix: '/', liveSince: new Date(0) };

/** For a visitor with no roles given, an anonymous one, a reader and an admin. */
const statusesOf = (host: Host) =>
  Promise.all(
    [undefined, [], ['reader'], ['reader', 'admin']].map(
      async (roles) =>
        (await host({ method: 'GET', path: '/admin/a.txt', query: '', headers: {}, ...(roles && { roles }) })).status,
    ),
  );

test.each([
  ['/admin/* 200! Role=admin', [404, 404, 404, 200]],
  ['/admin/* 200! Role=admin,reader\n/admin/* /login.html 401!', [401, 401, 200, 200]],
  ['/* 200! Role=admin\n/* /login.html 302!', [200, 302, 302, 200]],
  ['/admin/* /login.html 302! Role=reader', [200, 200, 302, 302]],
  ['/admin/* 200 Role=admin', [200, 200, 200, 200]],
])('Netlify under %j answers %j', async (text, statuses) => {
  const rules = readRedirectsFile({ name: '_redirects', path: '', text, encoding: 'utf-8' }, 'netlify', new Remarks());
  expect(await statusesOf(netlifyHost(site, [], rules))).toEqual(statuses);
});

test.each([
  ['/admin/*', 'admin', [401, 401, 403, 200]],
  ['/admin/*', 'authenticated', [401, 401, 200, 200]],
  ['/admin/*', 'anonymous', [200, 200, 200, 200]],
  ['/*', 'admin', [200, 401, 403, 200]],
])('Static Web Apps with %s for %s answers %j', async (route, role, statuses) => {
  const config = readAzureConfig(
    { text: JSON.stringify({ routes: [{ route, allowedRoles: [role] }] }) },
    new Remarks(),
  );
  expect(await statusesOf(azureHost(site, config, '/'))).toEqual(statuses);
});
