// A folder is checked as the folder, and the way in which bootlens serves it is never its fault.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { upgrade } from 'bootlens';
import { APP_ASSEMBLY } from '../fixtures/faults.js';
import { hostPage, LOADER_TAG } from '../fixtures/real-apps.js';
import { expect, expectPass, expectRefusal } from './harness.js';
import { overwrite, test, titlesOf } from './team-harness.js';

test('--proxy-path supplies a back end', async ({ published, api, bootlens }) => {
  const root = await published('/api/');
  const backEnd = await api();
  const withApi = await bootlens(['check', root, '--proxy-path', `/api=${backEnd.url}`]);
  expect(titlesOf(withApi)).toEqual([]);
  expect(backEnd.log).toEqual([1, 2].flatMap(() => ['GET /api/features 200', 'GET /api/orders 200']));

  expectRefusal(await bootlens(['check', root, '--proxy-path', '/api']), /written like \/api=/);
  expectRefusal(await bootlens(['check', root, '--proxy-path', '/api=localhost:5000']), /needs an http/);
});

test('the host fixture knows that a folder has no back end, and takes one', async ({
  published,
  api,
  host,
  visitor,
}) => {
  const root = await published('/api/');
  const proxyPaths = { '/api': (await api()).url };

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
