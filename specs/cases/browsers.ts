// Which browsers can run an app.
import { expect } from 'bootlens/playwright';
import { builtApp } from '../../fixtures/built-apps.js';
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
    // old-browsers.spec.ts runs both builds in that Firefox.
    when: 'Firefox 128 must run a .NET 11 app',
    first: 'compat/browsers exnref',
    says: 'net10.0',
    options: { ...SWEEP_ONLY, browsers: 'Firefox >= 128' },
    cure: (_, fix) => builtApp('plain', fix ? 10 : 11),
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
