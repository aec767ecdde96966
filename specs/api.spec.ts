// A deployed app whose API lets it down.
import { compare, measure, upgrade } from 'bootlens';
import { builtApp } from '../fixtures/built-apps.js';
import { delayed, on, replyWith, setHeaders } from '../fixtures/faults.js';
import { withTeamSettings } from '../fixtures/team-api.js';
import { expect, expectAgreement, expectOnlyError, expectPass } from './harness.js';
import { ORDERS, test, titlesOf } from './team-harness.js';

const withoutCors = (pattern) => setHeaders(pattern, { 'access-control-allow-origin': undefined });
const failsWith = (status) => replyWith(ORDERS, status, '{}', 'application/json');

for (const release of [8, 10])
  test(`.NET ${release}: a healthy app is followed through its sign-in and its chain of requests`, async ({
    deployed,
    check,
  }) => {
    const server = await deployed({
      release,
      faults: [delayed(ORDERS, 700)],
      settings: { Orders: { Then: 'details' } },
    });
    const result = await check(server.url, { routes: ['orders/7'] });
    expectPass(result);
    expect(titlesOf(result)).toEqual([]);
    const [cold, warm] = result.deployment.visits;
    for (const { boot, requests } of [cold, warm]) {
      const own = requests.filter(({ fromDotnet }) => fromDotnet);
      expect(own.map(({ url, status }) => `${url.slice(server.api.url.length)} ${status}`)).toEqual([
        'features 200',
        'orders 200',
        'orders/7 200',
      ]);
      expect(own[1].setting).toEqual({ url: `${server.url}appsettings.json`, key: 'Api:Url' });
      expect(boot.settledMs).toBeGreaterThan(boot.readyMs + 700);
    }
    expect(server.api.log.filter((line) => line === 'GET /orders/7 200')).toHaveLength(3);
    expect(result.stdout).toMatch(/Ready +Settled/);
    // The sign-in frame is removed while it still loads, so the browser does not see every answer to it.
    const isOfFrame = ({ url, headers }) => `${url} ${headers.referer}`.includes('login-callback');
    const ofSite = result.deployment.visits.map((visit) => ({
      ...visit,
      requests: visit.requests.filter(({ url, by }) => url.startsWith(server.url) && by !== 'frame'),
    }));
    expectAgreement(
      server.log.filter((entry) => !isOfFrame(entry)),
      ofSite,
    );
  });

for (const [release, status, ms] of [
  [10, 500, 800],
  [8, 503, 3000],
  [10, 401, 0],
])
  test(`.NET ${release}: HTTP ${status} after ${ms} ms is the root of the exception`, async ({ deployed, check }) => {
    const server = await deployed({ release, faults: [delayed(ORDERS, ms), failsWith(status)] });
    const result = await check(server.url);
    expect(titlesOf(result)).toEqual(['error api/failed status', 'then boot/page-error dotnet']);
    expect(expectOnlyError(result, 'api/failed status').message).toContain(
      `GET ${server.api.url}orders gave HTTP ${status}`,
    );
    expect(result.stdout).toContain('ready, then failed');
  });

test('CORS is the root, with the header that is missing', { tag: '@core' }, async ({ deployed, check }) => {
  const plain = await check((await deployed({ faults: [withoutCors(ORDERS)] })).url);
  expect(titlesOf(plain)).toEqual(['error api/failed cors', 'then boot/page-error dotnet']);
  expect(plain.run.findings[0].message).toContain('its answer has no Access-Control-Allow-Origin header');
  expect(plain.stdout).not.toMatch(/trim/i);

  const faults = [setHeaders(ORDERS, { 'access-control-allow-headers': 'content-type' })];
  const preflighted = await check(
    (await deployed({ release: 8, faults, settings: { Api: { Header: 'X-Tenant' } } })).url,
  );
  expect(titlesOf(preflighted)).toEqual(['error api/failed cors', 'then boot/page-error dotnet']);
  expect(preflighted.run.findings[0].message).toContain("the preflight's Access-Control-Allow-Headers lacks x-tenant");
});

test('an address where nothing listens is named with its settings file, and so is localhost', async ({
  deployed,
  api,
  check,
}) => {
  const gone = await api();
  await gone.close();
  const server = await deployed({ settings: { Api: { Url: gone.url } } });
  expect(expectOnlyError(await check(server.url), 'api/failed unreachable').message).toContain(
    `GET ${gone.url}orders found nothing listening at that address; its address is "Api:Url" in appsettings.json`,
  );

  const local = await deployed({ settings: { Api: { Url: gone.url.replace('127.0.0.1', 'localhost') } } });
  const result = await check(local.url.replace('127.0.0.1', 'app.test'), { resolve: { 'app.test': '127.0.0.1' } });
  expect(result.run.findings[0]).toMatchObject({ rule: 'api/failed', cause: 'localhost', severity: 'error' });
});

test('a page in place of JSON, and a policy that forbids the call', async ({ deployed, check }) => {
  const fallback = await deployed({ release: 8, settings: { Api: { Url: '/api/' } } });
  expect(expectOnlyError(await check(fallback.url), 'api/failed html').message).toContain(
    `GET ${fallback.url}api/orders got an HTML page`,
  );

  const strict = await deployed({
    siteFaults: [setHeaders(/^index\.html$/, { 'content-security-policy': "connect-src 'self'" })],
  });
  expect(expectOnlyError(await check(strict.url), 'api/failed csp').message).toContain(strict.api.url);
});

for (const [release, Boundary] of [
  [10, 'default'],
  [8, 'custom'],
])
  test(`.NET ${release}: an error boundary with ${Boundary} content is an error`, async ({ deployed, check }) => {
    const server = await deployed({ release, faults: [failsWith(500)], settings: { Orders: { Boundary } } });
    expect(titlesOf(await check(server.url))).toEqual([
      'error api/failed status',
      'then boot/page-error error-boundary',
    ]);
  });

test(
  'a failure before the first render is the root of the failed boot',
  { tag: '@core' },
  async ({ deployed, check }) => {
    const server = await deployed({
      faults: [withoutCors(/^features/)],
      settings: { Startup: { OnFailure: 'throw' } },
    });
    expect(titlesOf(await check(server.url))).toEqual(['error api/failed cors', 'then boot/failed error']);
  },
);

test('a failure that the app handles is a warning, and a 401 or 404 not even that', async ({ deployed, check }) => {
  const settings = { Orders: { OnFailure: 'catch' } };
  const expected = await check(
    (await deployed({ settings, faults: [failsWith(401), replyWith(/^features/, 404)] })).url,
  );
  expectPass(expected);
  expect(titlesOf(expected)).toEqual([]);
  const broken = await check((await deployed({ settings, faults: [failsWith(500)] })).url);
  expectPass(broken);
  expect(titlesOf(broken)).toEqual(['warning api/failed status']);
});

test('a retry is waited for, and its failure is seen', async ({ deployed, check }) => {
  const server = await deployed({ faults: [failsWith(502)], settings: { Orders: { OnFailure: 'retry' } } });
  expectOnlyError(await check(server.url), 'api/failed status');
  expect(server.api.log.filter((line) => line === 'GET /orders 502')).toHaveLength(4);
});

test('an exception of the app’s own is not blamed on a request that it had handled', async ({ deployed, check }) => {
  const server = await deployed({
    faults: [failsWith(500)],
    settings: { Orders: { OnFailure: 'catch', Then: 'throw' } },
  });
  expect(titlesOf(await check(server.url))).toEqual(['error boot/page-error dotnet', 'warning api/failed status']);
});

test('the error bar is an error, and a logged failure a warning', async ({ deployed, check }) => {
  const server = await deployed({ settings: { Orders: { Then: 'write-to-stderr' }, Chart: { Licence: '' } } });
  const result = await check(server.url);
  expect(titlesOf(result)).toEqual(['error boot/page-error error-bar', 'warning boot/page-error logged']);
  expect(result.run.findings[0].message).toContain('The discount table is empty');
  expect(result.run.findings[1].message).toContain('Orders.Library.SalesChart: The chart has no licence key');
});

test('measure and compare fail on an app that dies after its first render', async ({ deployed }) => {
  const [healthy, broken] = [await deployed(), await deployed({ faults: [delayed(ORDERS, 500), failsWith(500)] })];
  const measured = await measure(broken.url, { runs: 1, visits: ['cold'] });
  expect(expectOnlyError({ run: measured }, 'api/failed status').message).toContain('"Api:Url" in appsettings.json');
  const [{ readyMs, settledMs }] = measured.deployments[0].timings;
  expect(settledMs.median).toBeGreaterThan(readyMs.median + 500);

  const compared = await compare(`old=${healthy.url}`, `new=${broken.url}`, {
    runs: 1,
    visits: ['cold'],
    onlyNew: true,
  });
  expect(expectOnlyError({ run: compared }, 'api/failed status').deployment).toBe('new');
});

test('upgrade fails where only a returning visitor dies after the first render', async ({ site, api }) => {
  // The first visit leaves an answer in the HTTP cache that the API's next version has no use for.
  let asked = 0;
  const backEnd = await api([
    on(ORDERS, (reply) => {
      if (asked++ > 0) return;
      reply.body = '[{"id":1}]';
      reply.headers['cache-control'] = 'max-age=600';
    }),
    on(/^orders\/1$/, (reply) => void (asked > 1 && (reply.status = 410))),
  ]);
  const { url } = await site(await builtApp('team'), [withTeamSettings(backEnd.url, { Orders: { Then: 'details' } })]);
  const finding = expectOnlyError({ run: await upgrade(url, { deploy: 'exit 0' }) }, 'upgrade/failed unknown');
  expect(finding.message).toContain('orders/1 gave HTTP 410');
});

test('toHaveBooted fails for an app that dies after its first render', async ({ deployed, visitor }) => {
  const visit = await visitor.visit((await deployed({ faults: [delayed(ORDERS, 500), failsWith(500)] })).url);
  await expect(expect(visit).toHaveBooted()).rejects.toThrow(/It rendered \/, and then failed[^]*gave HTTP 500/);
  await expect(visit).toHaveFinding('api/failed', { cause: 'status', severity: 'error' });
});
