// A folder is checked as the folder, and the way in which bootlens serves it is never its fault.
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { replyWith, setHeaders } from '../../fixtures/faults.js';
import { outcomesOf, statusOf } from '../expectations.js';
import { ORDERS } from '../team-harness.js';
import { OF_THE_APP, republish } from './edits.js';

const WITHOUT_API = ['warning api/failed no-back-end', 'then boot/page-error dotnet'];

export default [
  {
    when: 'a back end that --proxy-path supplies fails',
    first: 'api/failed status',
    message: 'gave HTTP 500 through --proxy-path',
    make: async ({ published, api }) => [
      await published('api/', {}, { release: 8 }),
      { proxyPaths: { api: `${(await api([replyWith(/^v2\/orders$/, 500)])).url}v2` } },
    ],
  },
  {
    when: 'the API allows the origin of production only',
    findings: WITHOUT_API,
    among: OF_THE_APP,
    passes: true,
    make: async ({ published, api }) =>
      published((await api([setHeaders(/./, { 'access-control-allow-origin': 'https://orders.test' })])).url),
  },
  {
    when: '--loopback-only blocks the API and the sign-in',
    first: 'api/failed no-back-end',
    message: 'GET https://api.orders.test/orders was blocked by --loopback-only',
    passes: true,
    options: { rules: { 'boot/page-error': 'error' } },
    make: () => builtApp('team', 8),
  },
  {
    when: "the app can't render without its API",
    findings: ['error api/failed no-back-end', 'then boot/failed error'],
    among: OF_THE_APP,
    make: ({ published }) => published('https://api.orders.test/', { Startup: { OnFailure: 'throw' } }),
  },
  {
    when: 'the app lacks its API, and has a fault of its own',
    first: 'boot/page-error dotnet',
    make: ({ published }) => published('/api/', { Orders: { OnFailure: 'catch', Then: 'throw' } }),
  },
  {
    when: 'the API is reached, and fails',
    first: 'api/failed status',
    make: async ({ published, api }) => published((await api([replyWith(ORDERS, 500)])).url),
  },
  {
    when: 'a folder is upgraded without its API',
    finding: 'api/failed no-back-end',
    findings: WITHOUT_API,
    among: OF_THE_APP,
    async cure({ published, api }, fix) {
      const root = await published('/api/');
      return { from: root, to: root, options: fix && { proxyPaths: { '/api': (await api()).url } } };
    },
  },
  {
    when: "a PWA's <base href> names an https host, and a proxy is set",
    live: true,
    passes: true,
    holds(result) {
      expect(result.deployment.url).toBe('https://app.example/shop/');
      expect(outcomesOf(result)).toEqual(['cold ready', 'warm ready', 'offline ready']);
      expect(statusOf(result, 'integrity/mismatch')).toBe('passed');
    },
    async make({ copied, api, check }) {
      const root = await copied(['pwa', 9]);
      republish(root, 'index.html', (html) => html.replace('href="/"', 'href="https://app.example/shop/"'));
      return check(root, {}, { HTTPS_PROXY: (await api()).url });
    },
  },
  {
    when: 'StaticWebAssetBasePath has put the app below wwwroot',
    passes: true,
    shows: 'The app is in wwwroot/Test',
    make: () => builtApp('startup-nested'),
  },
];
