// Firefox must give the causes that Chromium gives.
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { beforeImportMap, editBytes, inHead, missing, setHeaders, withFlippedByte } from '../../fixtures/faults.js';
import { withTeamSettings } from '../../fixtures/team-api.js';
import { statusOf } from '../expectations.js';
import { ORDERS } from '../team-harness.js';
import { inPage, onTeam, policy, withoutCors } from './edits.js';

const FIREFOX = { browser: 'firefox' };

export default [
  [8, 9, 10].map((release) => ({
    when: `an app of .NET ${release} is healthy`,
    live: release === 10,
    passes: true,
    holds(result) {
      expect(result.run.environment.browser).toMatch(/^Firefox\//);
      expect(result.deployment.visits[1].requests.filter(({ wireStatus }) => wireStatus === 304)).not.toEqual([]);
      expect(statusOf(result, 'cache/warm-revalidation')).toBe('passed');
    },
    options: FIREFOX,
    make: async ({ site, witnessed }) => witnessed(await site(await builtApp('plain', release))),
  })),
  [
    ['an assembly is damaged', 'integrity/mismatch other-build', editBytes(/\/Orders\.\w+\.wasm$/, withFlippedByte)],
    ['an assembly is missing', 'integrity/unavailable not-found', missing(/\/Orders\.\w+\.wasm$/)],
    [
      'a module has the wrong type',
      'delivery/mime module',
      setHeaders(/dotnet\.runtime/, { 'content-type': 'text/plain' }),
    ],
    ['the policy forbids WebAssembly', 'boot/csp wasm-eval', policy("script-src 'self' 'unsafe-inline'")],
    ['the policy forbids the import map', 'boot/csp import-map', policy("script-src 'self' 'wasm-unsafe-eval'")],
    [
      'the host forbids caching',
      'cache/warm-download no-store',
      setHeaders(/\.wasm$/, { 'cache-control': 'no-store' }),
    ],
    ['the site is below a path', 'boot/base-path wrong-base', () => undefined, '/orders/'],
  ].map(([when, first, fault, base]) => ({
    when,
    first,
    live: first === 'boot/csp wasm-eval',
    options: FIREFOX,
    make: async ({ served, api }) => served('team', [withTeamSettings((await api()).url), fault], base),
  })),
  {
    when: 'an app with an API and a sign-in is healthy',
    findings: [],
    holds: (result) => expect(statusOf(result, 'api/failed')).toBe('passed'),
    options: FIREFOX,
    make: onTeam(),
  },
  {
    when: 'the API allows no origin',
    first: 'api/failed cors',
    message: 'no Access-Control-Allow-Origin',
    options: FIREFOX,
    make: onTeam({ faults: [withoutCors(ORDERS)] }),
  },
  {
    when: 'a PWA has a route, which is opened past its worker',
    passes: true,
    holds(result) {
      expect(result.deployment.app.pwa).toBe(true);
      for (const id of ['pwa/offline', 'pwa/install-failed', 'cache/warm-download'])
        expect(statusOf(result, id)).toBe('not-checked');
    },
    async make({ site, check }) {
      const server = await site(await builtApp('pwa'));
      const result = await check(server, { ...FIREFOX, routes: ['reports/2026'] });
      expect(server.log.filter(({ fromBrowser }) => fromBrowser).map(({ url }) => url)).toContain('/reports/2026');
      return result;
    },
  },
  [
    ['a module', 'module-first', '<script type="module">0</script>'],
    [
      'a preloaded module',
      'module-first',
      '<link rel="modulepreload" href="_content/Microsoft.AspNetCore.Components.WebAssembly.Authentication/AuthenticationService.js">',
    ],
    ['another map', 'second-map', '<script type="importmap">{"imports":{"styles":"./app.css"}}</script>'],
  ].map(([what, cause, markup]) => [
    {
      when: `${what} comes before the import map, in Chromium`,
      first: `compat/import-map ${cause}`,
      passes: true,
      make: onTeam({ siteFaults: [beforeImportMap(markup)] }),
    },
    {
      when: `${what} comes before the import map`,
      first: `compat/import-map ${cause}`,
      passes: false,
      holdsAfter: (result) => expect(statusOf(result, 'compat/import-map')).toBe('passed'),
      options: FIREFOX,
      cure({ deployed }, fix) {
        const merged = inPage(/"imports": ?\{/, '$&"styles":"./app.css",');
        return deployed({
          siteFaults: [!fix ? beforeImportMap(markup) : cause === 'second-map' ? merged : inHead(markup)],
        });
      },
    },
  ]),
];
