import { expect as theirExpect, mergeExpects, mergeTests, test as theirTest } from '@playwright/test';
import { expect as ourExpect } from 'bootlens/playwright';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { APP_ASSEMBLY, basicAuth, bootCacheOff, delayed, editBytes, replyWith } from '../fixtures/faults.js';
import { realApp } from '../fixtures/real-apps.js';
import { answering, leavingFor } from './cases/edits.js';
import { logDuring, logLines, wireLines } from './harness.js';
import { ORDERS, test as ourTest } from './team-harness.js';

// Combined as a user would combine them with their own.
const test = mergeTests(ourTest, theirTest.extend({ greeting: 'hello' }));
const expect = mergeExpects(
  ourExpect,
  theirExpect.extend({ toGreet: (text) => ({ pass: text === 'hello', message: () => text }) }),
);

const failure = async (assertion) =>
  Promise.resolve()
    .then(assertion)
    .then(
      () => 'it passed',
      (error) => error.message,
    );

test(
  'on a healthy app each matcher passes, and fails under .not, also after a restart',
  { tag: '@core' },
  async ({ visitor, site, greeting }) => {
    expect(greeting).toGreet();
    const server = await site('3.2');
    const cold = await visitor.visit(server.url);
    await expect(cold).toHaveBooted();
    await expect(cold.page.getByRole('heading')).toHaveText('Sample app');
    await expect(cold).toHaveCached([/mscorlib\.dll$/, 'dotnet.wasm'], { cache: 'blazor-resources' });
    expect(await failure(() => expect(cold).toHaveCached('Absent.dll'))).toContain('Missing: Absent.dll');
    for (const each of [expect(cold), expect(cold).not])
      expect(await failure(() => each.toBe304Free())).toContain('first visit of this profile');

    await visitor.restart();
    const warm = await visitor.visit(server.url);
    await expect(warm).toBe304Free();
    expect(wireLines(warm)).toEqual(logLines(logDuring(server.log, [warm], warm)));
    expect(warm).toBootWithin(warm.boot.readyMs);
    expect(await failure(() => expect(warm).toBootWithin('0ms'))).toContain('It was ready after');
    await expect(warm).toPassIntegrity();
    await expect(warm).toHaveNoErrors();
    await expect(warm).toHaveFinding('cache/not-immutable', { severity: 'warning', file: 'dotnet.3.2.0.js' });
    await expect(warm).not.toHaveFinding('cache/stale-risk');
    expect(await failure(() => expect(warm).toHaveFinding('cache/stale-risk'))).toContain(
      'to have the finding cache/stale-risk',
    );
    expect(await failure(() => expect(warm).not.toHaveFinding('cache/typo'))).toContain('no such rule');
    expect(await failure(() => expect(warm).toFailIntegrity())).toContain('Every declared file was verified');
    expect(await failure(() => expect(warm).not.toHaveBooted())).toContain('not to have booted');
    expect(await failure(() => expect(warm).not.toBe304Free())).toContain('No binary reached the server again');
  },
);

test('on a broken app they fail, and name the file and the cause', async ({ visitor, site }) => {
  const visit = await visitor.visit((await site('3.2', [editBytes(APP_ASSEMBLY, () => '')])).url);
  await expect(visit).not.toHaveBooted();
  await expect(visit).toFailIntegrity({ file: 'Piral.Blazor.Core.dll', cause: 'empty' });
  await expect(visit).not.toFailIntegrity({ file: 'mscorlib.dll' });
  await expect(visit).not.toFailIntegrity({ cause: 'bom' });
  expect(visit).not.toBootWithin('1min');
  for (const matcher of ['toHaveBooted', 'toPassIntegrity', 'toHaveNoErrors']) {
    expect(await failure(() => expect(visit)[matcher]())).toMatch(
      /integrity\/mismatch \(empty\).*Piral\.Blazor\.Core\.dll[^]*Fix: /,
    );
  }
});

test('a boot cache that is off is the site’s fault; page.route is the test’s', async ({ visitor, site }) => {
  const [off, healthy] = [await site('3.2', [bootCacheOff]), await site('10')];
  await visitor.visit(off.url);
  const again = await visitor.visit(off.url);
  await expect(again).not.toBe304Free();
  expect(await failure(() => expect(again).toBe304Free())).toMatch(
    /cache-disabled[^]*dotnet\.wasm|cache-disabled[^]*\.dll/,
  );

  await visitor.visit(healthy.url);
  const routed = await visitor.visit(healthy.url, {
    before: (page) => page.route('**/nothing', (route) => route.abort()),
  });
  expect(await failure(() => expect(routed).toBe304Free())).toMatch(
    /switched the HTTP cache off, as page\.route\(\).*not to blame/,
  );
});

test.describe('with the options of a project', () => {
  const served = test.extend({
    server: async ({ site }, use) => use(await site('10', [basicAuth('ci:secret')])),
    baseURL: async ({ server }, use) => use(server.url),
  });
  const cookie = {
    name: 'who',
    value: 'me',
    domain: '127.0.0.1',
    path: '/',
    expires: -1,
    httpOnly: false,
    secure: false,
    sameSite: 'Lax',
  };
  served.use({
    locale: 'ko-KR',
    httpCredentials: { username: 'ci', password: 'secret' },
    storageState: { cookies: [cookie], origins: [] },
    throttling: { latency: 5 },
  });

  served('credentials keep the HTTP cache, which .NET 10 depends on', async ({ visitor, server }) => {
    const cold = await visitor.visit('/');
    expect(cold.profile).toBe('custom');
    expect(cold.requests.some(({ url }) => url.includes('icudt_CJK'))).toBe(true);
    await expect(await visitor.visit('/')).toBe304Free();
    expect(server.log.filter(({ url }) => APP_ASSEMBLY.test(url))).toMatchObject([{ headers: { cookie: 'who=me' } }]);
  });
});

test('a hosted folder does not boot offline without a worker', async ({ visitor, host }) => {
  const { url } = await host(await realApp('3.2'));
  await visitor.setOffline(true);
  await expect(await visitor.visit(url)).not.toHaveBooted();
});

test('a hosted PWA is redeployed, and boots offline', async ({ visitor, host }) => {
  test.skip(!hasSdk, NO_SDK);
  const shop = await host(await builtApp('pwa', 10));
  await expect((await visitor.visit(shop.url)).page.locator('#assembly')).toHaveText('build-1');
  await shop.redeploy(await builtApp('pwa', 10, 2));
  expect(await (await fetch(`${shop.url}_content/Widgets/widgets.js`)).text()).toContain('build-2');
  await visitor.setOffline(true);
  await expect(await visitor.visit(shop.url)).toHaveBooted();
});

test('toHaveBooted() fails for a visit that ends on an error page', async ({ site, visitor }) => {
  const server = await site('10', [leavingFor('gone'), answering('/gone', { status: 404, body: 'No such page' })]);
  await expect(expect(await visitor.visit(server.url)).toHaveBooted()).rejects.toThrow(
    /ended on \/gone, which gave HTTP 404/,
  );
});

test('toHaveBooted() fails for an app that dies after its first render', async ({ deployed, visitor }) => {
  const visit = await visitor.visit((await deployed({ faults: [delayed(ORDERS, 500), replyWith(ORDERS, 500)] })).url);
  await expect(expect(visit).toHaveBooted()).rejects.toThrow(/It rendered \/, and then failed[^]*gave HTTP 500/);
  await expect(visit).toHaveFinding('api/failed', { cause: 'status', severity: 'error' });
});
