// A deployed app whose API lets it down.
import { expect } from 'bootlens/playwright';
import { delayed, on, replyWith, setHeaders } from '../../fixtures/faults.js';
import { startHttp2Front } from '../../fixtures/http2-front.js';
import { freePort } from '../../fixtures/web-servers.js';
import { expectAgreement } from '../server-log.js';
import { ORDERS } from '../team-harness.js';
import { OF_THE_APP, onTeam, withoutCors } from './edits.js';

const failsWith = (status) => replyWith(ORDERS, status, '{}', 'application/json');
const DIES_LATE = { faults: [delayed(ORDERS, 500), failsWith(500)] };
const ONE_SAMPLE = { runs: 1, visits: ['cold'] };

export default [
  [8, 10].map((release) => ({
    when: `a healthy app of .NET ${release} signs in, and makes a chain of requests`,
    live: release === 10 && '@core',
    findings: [],
    among: OF_THE_APP,
    passes: true,
    shows: /Ready +Settled/,
    holds({ deployment }) {
      for (const { boot, requests } of deployment.visits.slice(0, 2)) {
        const own = requests.filter(({ fromDotnet }) => fromDotnet);
        expect(own.map(({ url, status }) => `${new URL(url).pathname} ${status}`)).toEqual([
          '/features 200',
          '/orders 200',
          '/orders/7 200',
        ]);
        expect(own[1].setting).toEqual({ url: `${deployment.url}appsettings.json`, key: 'Api:Url' });
        expect(boot.settledMs).toBeGreaterThan(boot.readyMs + 700);
      }
    },
    async make({ deployed, check }) {
      const server = await deployed({
        release,
        faults: [delayed(ORDERS, 700)],
        settings: { Orders: { Then: 'details' } },
      });
      const result = await check(server, { routes: ['orders/7'] });
      expect(server.api.log.filter((line) => line === 'GET /orders/7 200')).toHaveLength(3);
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
      return result;
    },
  })),
  [
    [10, 500, 800],
    [8, 503, 3000],
    [10, 401, 0],
  ].map(([release, status, ms]) => ({
    when: `on .NET ${release}, the API gives ${status} after ${ms} ms`,
    first: 'api/failed status',
    then: 'boot/page-error dotnet',
    message: new RegExp(`GET http:\\S+/orders gave HTTP ${status}`),
    shows: 'ready, then failed',
    make: onTeam({ release, faults: [delayed(ORDERS, ms), failsWith(status)] }),
  })),
  {
    when: 'the API allows no origin',
    live: true,
    first: 'api/failed cors',
    then: 'boot/page-error dotnet',
    message: 'its answer has no Access-Control-Allow-Origin header',
    says: /WithOrigins[^]*UseCors|UseCors[^]*WithOrigins/,
    holds: ({ stdout }) => expect(stdout).not.toMatch(/trim/i),
    make: onTeam({ faults: [withoutCors(ORDERS)] }),
  },
  {
    when: 'the preflight does not allow a header',
    first: 'api/failed cors',
    then: 'boot/page-error dotnet',
    message: "the preflight's Access-Control-Allow-Headers lacks x-tenant",
    make: onTeam({
      release: 8,
      faults: [setHeaders(ORDERS, { 'access-control-allow-headers': 'content-type' })],
      settings: { Api: { Header: 'X-Tenant' } },
    }),
  },
  {
    when: 'a deployed app calls localhost',
    first: 'api/failed localhost',
    options: { resolve: { 'app.test': '127.0.0.1' } },
    make: async ({ deployed }) =>
      (await deployed({ settings: { Api: { Url: `http://localhost:${await freePort()}/` } } })).url.replace(
        '127.0.0.1',
        'app.test',
      ),
  },
  {
    when: 'an https page calls its API over http',
    first: 'api/failed mixed-content',
    message: 'GET http://api.orders.test/orders was blocked',
    async make({ deployed, started, check }) {
      const { origin } = await deployed({ settings: { Api: { Url: 'http://api.orders.test/' } } });
      const { url, trustSwitch } = started(await startHttp2Front(origin));
      return check(url, {}, { BOOTLENS_BROWSER_ARGS: `${process.env.BOOTLENS_BROWSER_ARGS} ${trustSwitch}` });
    },
  },
  [
    [10, 'default'],
    [8, 'custom'],
  ].map(([release, Boundary]) => ({
    when: `on .NET ${release}, an error boundary with ${Boundary} content takes the exception`,
    findings: ['error api/failed status', 'then boot/page-error error-boundary'],
    among: OF_THE_APP,
    make: onTeam({ release, faults: [failsWith(500)], settings: { Orders: { Boundary } } }),
  })),
  [
    [
      'a call fails before the first render',
      [withoutCors(/^features/)],
      { Startup: { OnFailure: 'throw' } },
      ['error api/failed cors', 'then boot/failed error'],
    ],
    [
      'the app handles a 401 and a 404',
      [failsWith(401), replyWith(/^features/, 404)],
      { Orders: { OnFailure: 'catch' } },
      [],
    ],
    ['the app handles a 500', [failsWith(500)], { Orders: { OnFailure: 'catch' } }, ['warning api/failed status']],
    [
      'the app handles a 500, and throws for a reason of its own',
      [failsWith(500)],
      { Orders: { OnFailure: 'catch', Then: 'throw' } },
      ['error boot/page-error dotnet', 'warning api/failed status'],
    ],
  ].map(([when, faults, settings, findings]) => ({
    when,
    findings,
    among: OF_THE_APP,
    passes: !findings.some((title) => title.startsWith('error')),
    make: onTeam({ faults, settings }),
  })),
  {
    when: 'a retry fails too',
    first: 'api/failed status',
    async make({ deployed, check }) {
      const server = await deployed({ faults: [failsWith(502)], settings: { Orders: { OnFailure: 'retry' } } });
      const result = await check(server);
      expect(server.api.log.filter((line) => line === 'GET /orders 502')).toHaveLength(4);
      return result;
    },
  },
  {
    when: 'the error bar shows, and a library logs a failure',
    findings: ['error boot/page-error error-bar', 'warning boot/page-error logged'],
    among: OF_THE_APP,
    holds({ run }) {
      expect(run.findings[0].message).toContain('The discount table is empty');
      expect(run.findings[1].message).toContain('Orders.Library.SalesChart: The chart has no licence key');
    },
    make: onTeam({ settings: { Orders: { Then: 'write-to-stderr' }, Chart: { Licence: '' } } }),
  },
  {
    when: 'an app that dies after its first render is measured',
    live: true,
    first: 'api/failed status',
    message: '"Api:Url" in appsettings.json',
    holds: ({ deployment: { timings } }) =>
      expect(timings[0].settledMs.median).toBeGreaterThan(timings[0].readyMs.median + 500),
    make: async ({ deployed, measure }) => measure(await deployed(DIES_LATE), ONE_SAMPLE),
  },
  {
    when: 'an app that dies after its first render is compared',
    first: 'api/failed status',
    holds: (_, { deployment }) => expect(deployment).toBe('new'),
    make: async ({ deployed, compare }) =>
      compare(`old=${(await deployed()).url}`, `new=${(await deployed(DIES_LATE)).url}`, {
        ...ONE_SAMPLE,
        onlyNew: true,
      }),
  },
  {
    when: 'only a returning visitor dies after the first render',
    first: 'upgrade/failed unknown',
    message: 'orders/1 gave HTTP 410',
    async make({ deployed }) {
      // The first visit leaves an answer in the HTTP cache that the API's next version has no use for.
      let asked = 0;
      const faults = [
        on(ORDERS, (reply) => {
          if (asked++ > 0) return;
          reply.body = '[{"id":1}]';
          reply.headers['cache-control'] = 'max-age=600';
        }),
        on(/^orders\/1$/, (reply) => void (asked > 1 && (reply.status = 410))),
      ];
      return { from: await deployed({ faults, settings: { Orders: { Then: 'details' } } }), to: { deploy: 'exit 0' } };
    },
  },
  {
    when: 'a deployed app calls localhost, where this machine runs the API',
    first: 'api/failed localhost',
    says: 'Set "Api:Url"',
    options: { resolve: { 'app.test': '127.0.0.1' } },
    make: async ({ deployed }) => (await deployed()).url.replace('127.0.0.1', 'app.test'),
  },
];
