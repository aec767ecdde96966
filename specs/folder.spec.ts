// A folder is checked as the folder, and the way in which bootlens serves it is never its fault.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { upgrade } from 'bootlens';
import { builtApp } from '../fixtures/built-apps.js';
import { APP_ASSEMBLY, replyWith, setHeaders } from '../fixtures/faults.js';
import { hostPage, LOADER_TAG } from '../fixtures/real-apps.js';
import { expect, expectOnlyError, expectPass, expectRefusal } from './harness.js';
import { ORDERS, overwrite, test, titlesOf } from './team-harness.js';

const WITHOUT_API = ['warning api/failed no-back-end', 'then boot/page-error dotnet'];

test(
  'an absent /api is a warning, and --proxy-path supplies it',
  { tag: '@core' },
  async ({ published, api, bootlens }) => {
    const root = await published('/api/');
    const without = await bootlens(['check', root]);
    expectPass(without);
    expect(titlesOf(without)).toEqual(WITHOUT_API);
    expect(without.stdout).toContain('--proxy-path /api=');

    const backEnd = await api();
    const withApi = await bootlens(['check', root, '--proxy-path', `/api=${backEnd.url}`]);
    expect(titlesOf(withApi)).toEqual([]);
    expect(backEnd.log).toEqual([1, 2].flatMap(() => ['GET /api/features 200', 'GET /api/orders 200']));

    expectRefusal(await bootlens(['check', root, '--proxy-path', '/api']), /written like \/api=/);
    expectRefusal(await bootlens(['check', root, '--proxy-path', '/api=localhost:5000']), /needs an http/);
  },
);

test('a back end that was supplied and fails is an error', async ({ published, api, check }) => {
  const backEnd = await api([replyWith(/^v2\/orders$/, 500)]);
  const result = await check(await published('api/', {}, { release: 8 }), { proxyPaths: { api: `${backEnd.url}v2` } });
  expect(expectOnlyError(result, 'api/failed status').message).toContain('gave HTTP 500 through --proxy-path');
});

test('an API that allows production only, or that --loopback-only blocks, is a warning', async ({
  published,
  api,
  check,
}) => {
  const strict = await api([setHeaders(/./, { 'access-control-allow-origin': 'https://orders.test' })]);
  const refused = await check(await published(strict.url));
  expectPass(refused);
  expect(titlesOf(refused)).toEqual(WITHOUT_API);

  // As published: neither its API nor its sign-in can be reached.
  const blocked = await check(await builtApp('team', 8), { rules: { 'boot/page-error': 'error' } });
  expectPass(blocked);
  expect(blocked.run.findings[0].message).toContain(
    'GET https://api.orders.test/orders was blocked by --loopback-only',
  );
});

test('a folder still fails if it can’t render without its API, or has a fault of its own', async ({
  published,
  api,
  check,
}) => {
  const needy = await published('https://api.orders.test/', { Startup: { OnFailure: 'throw' } }, { name: 'needy' });
  expect(titlesOf(await check(needy))).toEqual(['error api/failed no-back-end', 'then boot/failed error']);

  const faulty = await published('/api/', { Orders: { OnFailure: 'catch', Then: 'throw' } }, { name: 'faulty' });
  expectOnlyError(await check(faulty), 'boot/page-error dotnet');

  expectOnlyError(await check(await published((await api([replyWith(ORDERS, 500)])).url)), 'api/failed status');
});

test('upgrade and the host fixture know that a folder has no back end, and take one', async ({
  published,
  api,
  host,
  visitor,
}) => {
  const root = await published('/api/');
  expect(titlesOf({ run: await upgrade(root, root) })).toEqual(WITHOUT_API);
  const proxyPaths = { '/api': (await api()).url };
  expect(titlesOf({ run: await upgrade(root, root, { proxyPaths }) })).toEqual([]);

  const without = await visitor.visit((await host(root)).url);
  await expect(without).toHaveBooted();
  await expect(without).toHaveNoErrors();
  const { page } = await visitor.visit((await host(root, { proxyPaths })).url);
  expect(await page.locator('#orders li').count()).toBe(2);
});

function removeAppAssembly(root) {
  const name = readdirSync(join(root, '_framework')).find((each) => APP_ASSEMBLY.test(each));
  for (const suffix of ['', '.br', '.gz']) rmSync(join(root, '_framework', name + suffix), { force: true });
}

test('a <base href> that names a live site sends no request there', async ({ site, copy, check, host, visitor }) => {
  const live = await site('10', [], '/shop/');
  const root = await copy('10');
  overwrite(
    root,
    'index.html',
    hostPage({ head: `<base href="${live.url}">`, scripts: LOADER_TAG.replace('_framework', `${live.url}_framework`) }),
  );
  expectPass(await check(root));
  expectPass({ run: await upgrade(root, root) });

  removeAppAssembly(root);
  expect((await check(root)).run.findings[0]).toMatchObject({
    severity: 'error',
    urls: [expect.stringMatching(APP_ASSEMBLY)],
  });
  await expect(await visitor.visit((await host(root)).url)).not.toHaveBooted();
  expect(live.log).toEqual([]);
});

test(
  'a PWA whose <base href> names an https host is checked whole, with its hashes',
  { tag: '@core' },
  async ({ copy, api, check }) => {
    const unused = await api();
    const root = await copy(await builtApp('pwa', 9));
    const [before, list] = ['index.html', 'service-worker-assets.js'].map((name) =>
      readFileSync(join(root, name), 'utf8'),
    );
    const after = before.replace('href="/"', 'href="https://app.example/shop/"');
    const hashOf = async (text) =>
      Buffer.from(await crypto.subtle.digest('SHA-256', Buffer.from(text))).toString('base64');
    overwrite(root, 'index.html', after);
    overwrite(root, 'service-worker-assets.js', list.replace(await hashOf(before), await hashOf(after)));
    process.env.HTTPS_PROXY = unused.url;
    const result = await check(root).finally(() => delete process.env.HTTPS_PROXY);
    expectPass(result);
    expect(result.deployment.url).toBe('https://app.example/shop/');
    expect(result.deployment.visits.map(({ kind, boot }) => `${kind} ${boot.outcome}`)).toEqual([
      'cold ready',
      'warm ready',
      'offline ready',
    ]);
    expect(result.deployment.rules).toContainEqual({ rule: 'integrity/mismatch', status: 'passed' });
  },
);
