// Which browsers can run an app.
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
import { oldChromium } from '../../fixtures/old-chromiums.js';
import { realApp } from '../../fixtures/real-apps.js';
import { withTeamSettings } from '../../fixtures/team-api.js';
import { outcomesOf } from '../expectations.js';
import { SWEEP_ONLY } from './edits.js';

export default [
  [
    ['5', { chrome: '63', firefox: '67', safari: '11.1' }],
    ['8', { chrome: '95', firefox: '100', safari: '16.4' }],
  ].map(([release, oldest]) => ({
    when: `the oldest browsers of .NET ${release} are asked for`,
    passes: true,
    holds: ({ deployment }) => expect(deployment.oldestBrowsers).toEqual(oldest),
    options: {
      ...SWEEP_ONLY,
      browsers: [`iOS >= ${oldest.safari === '11.1' ? '11.3' : oldest.safari}`, `Chrome >= ${oldest.chrome}`],
    },
    make: () => realApp(release),
  })),
  {
    when: 'iOS 16.0 must run the app, and lacks SIMD',
    first: 'compat/browsers simd',
    message: 'Safari on iOS 16.0 lacks simd',
    says: '<WasmEnableSIMD>false</WasmEnableSIMD>',
    holdsAfter(result) {
      const features = result.deployment.files.flatMap(({ answers }) => answers[0]?.body?.features ?? []);
      expect(outcomesOf(result)[0]).toBe('cold ready');
      expect(features).toContain('webassembly');
      expect(features.filter((feature) => ['simd', 'exceptions'].includes(feature))).toEqual([]);
    },
    uncovers: ['compat/browsers too-old'],
    options: { browsers: 'iOS >= 16' },
    // The second app has the printed properties. Its page has an import map, which iOS 16.0 lacks too.
    cure: async ({ served, api }, fix) =>
      served(fix ? 'team-old-browsers' : ['team', 8], [withTeamSettings((await api()).url)]),
  },
  {
    when: '.NET 11 runs in the oldest Chromium that it is said to need',
    passes: true,
    holds: ({ run, deployment }) =>
      expect([run.environment.browser, deployment.oldestBrowsers.chrome]).toEqual([
        expect.stringContaining('/137.'),
        '137',
      ]),
    make: async () => [await builtApp('plain', 11), { browser: await oldChromium(137) }],
  },
  {
    when: '.NET 11 runs in an older Chromium',
    first: 'compat/browsers exnref',
    says: 'net10.0',
    holds: (result) => expect(outcomesOf(result)).toEqual(['cold failed']),
    cure: async (_, fix) => [await builtApp('plain', fix ? 10 : 11), { browser: await oldChromium(133) }],
  },
  [
    ['Safari 15.0', ['team', 8], 'exceptions'],
    ['Firefox 102', 'team', 'import-map'],
    ['op_mini all', 'team', 'no-data'],
  ].map(([browsers, app, cause]) => ({
    when: `${browsers} must run the app`,
    finding: `compat/browsers ${cause}`,
    options: { ...SWEEP_ONLY, browsers },
    make: () => builtApp(...[app].flat()),
  })),
];
