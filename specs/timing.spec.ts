import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  APP_ASSEMBLY,
  basicAuth,
  editBytes,
  extraFile,
  page,
  setHeaders,
  withFlippedByte,
} from '../fixtures/faults.js';
import { LOADER_TAG } from '../fixtures/real-apps.js';
import { expect, expectOnlyError, expectPass, expectRefusal, logDuring, logLines, test, wireLines } from './harness.js';

test(
  'measure keeps each sample, with its phases in order, and nothing runs beside it',
  { tag: '@core' },
  async ({ site, bootlens, work }) => {
    const server = await site('3.2');
    const config = {
      customProfiles: { lab: { latency: '300ms', cpu: 2 } },
      budgets: [{ visit: 'warm', '304s': 0, bytes: '1 MB' }],
    };
    writeFileSync(join(work, 'bootlens.config.json'), JSON.stringify(config));
    const result = await bootlens(['measure', server.url, '--profile', 'lab', '--runs', '2', '--visits', 'warm']);
    expectOnlyError(result, 'budget/exceeded 304s');
    const { visits, timings, profiles, app } = result.deployment;
    expect([app.release, profiles]).toEqual(['3.2', { lab: { down: 0, up: 0, latency: 300, cpu: 2 } }]);
    expect(visits.map(({ kind, profile, sample, screenshot }) => [kind, profile, sample, screenshot])).toEqual([
      ['warm', 'lab', 1, undefined],
      ['warm', 'lab', 2, undefined],
    ]);
    expect(timings).toMatchObject([{ samples: visits.map(({ boot }) => boot.readyMs), requests: 4, revalidated: 4 }]);
    const { document, manifest, lastResource, runtime, firstRender, fcp, lcp } = visits[1].phases;
    const order = [0, document, manifest, lastResource, runtime, firstRender];
    expect(order).toEqual([...new Set(order)].sort((a, b) => a - b));
    expect(Math.min(fcp, lcp)).toBeGreaterThan(0);
    expect(wireLines(visits[1])).toEqual(logLines(logDuring(server.log, visits, visits[1])));
    // Each pair had a fresh profile, and the few requests that identify the app came after all of them.
    expect(server.log.filter(({ url }) => url.endsWith('/mscorlib.dll'))).toHaveLength(2);
    expect(server.log.findIndex(({ fromBrowser }) => !fromBrowser)).toBe(
      server.log.findLastIndex(({ fromBrowser }) => fromBrowser) + 1,
    );
    expect(result.stderr).toMatch(/sample 2 .* about .* left/);
    expectRefusal(await bootlens(['measure', server.url, '--profile', 'slow4g']), /Did you mean "slow-4g"/);
  },
);

test(
  'compare finds the exact differences, live and from saved runs',
  { tag: '@core' },
  async ({ site, bootlens, work }) => {
    const grown = [
      page({ scripts: `<script src="big.js"></script>${LOADER_TAG}` }),
      extraFile(/^big\.js$/, `//${'x'.repeat(2e6)}`),
      setHeaders(/\.dll$/, { vary: 'Origin' }),
    ];
    const [main, branch] = [await site('3.2'), await site('3.2', grown)];
    const live = await bootlens([
      'compare',
      `main=${main.url}`,
      `branch=${branch.url}`,
      '--runs',
      '1',
      '--visits',
      'cold',
    ]);
    const regressions = ({ run }) =>
      run.findings.filter(({ severity }) => severity === 'error').map(({ rule }) => rule);
    expect([live.code, regressions(live)]).toEqual([1, ['regression/size', 'regression/requests']]);
    expect(live.run.differences).toMatchObject([
      {
        files: [
          { name: 'big.js', change: 'added', after: 2_000_002 },
          { name: 'index.html', change: 'changed' },
        ],
        headers: [{ header: 'vary', before: null, after: 'Origin' }],
      },
    ]);
    expect(live.run.comparisons[0]).toMatchObject({
      baseline: 'main',
      candidate: 'branch',
      metric: 'readyMs',
      profile: 'none',
      visit: 'cold',
      verdict: 'inconclusive',
      comparable: true,
    });

    cpSync(join(live.out, 'run.json'), join(work, 'here.json'));
    writeFileSync(
      join(work, 'elsewhere.json'),
      JSON.stringify({ ...live.run, environment: { ...live.run.environment, machine: 'another' } }),
    );
    const saved = await bootlens(['compare', 'main=elsewhere.json', 'here.json', '--browser', 'none-is-needed']);
    expect(regressions(saved)).toEqual(['regression/size', 'regression/requests']);
    expect(saved.stdout).toContain('not comparable: measured on another machine');
    expectPass(await bootlens(['compare', 'here.json', 'here.json', '--only-new']));
  },
);

test('Lighthouse runs cold and warm with our credentials; its score for a dead app is void', async ({
  site,
  bootlens,
}) => {
  const server = await site('3.2', [basicAuth('ci:lh-secret')]);
  const result = await bootlens(['check', server.url, '--lighthouse', '--basic-auth', 'ci:lh-secret']);
  expectPass(result);
  expect(result.deployment.lighthouse.flatMap(({ reason }) => reason ?? [])).toEqual([]);
  expect(result.deployment.lighthouse).toMatchObject(
    ['cold', 'warm'].map((visit) => ({
      visit,
      void: false,
      version: '12.2.3',
      scores: { performance: expect.any(Number) },
    })),
  );
  // Lighthouse fetches robots.txt past the page, where no header can be added.
  expect(server.log.filter(({ status, url }) => status === 401 && url !== '/robots.txt')).toEqual([]);
  expect(server.log.filter(({ url, fromBrowser }) => fromBrowser && url.endsWith('/mscorlib.dll'))).toHaveLength(2);
  const [{ report }] = result.deployment.lighthouse;
  expect(readFileSync(join(result.out, report), 'utf8')).toContain('Lighthouse Report');
  expect(readFileSync(join(result.out, report), 'utf8')).not.toContain(btoa('ci:lh-secret'));

  const dead = await bootlens([
    'measure',
    (await site('3.2', [editBytes(APP_ASSEMBLY, withFlippedByte)])).url,
    '--lighthouse',
  ]);
  expectOnlyError(dead, 'boot/failed error');
  expect(dead.deployment).toMatchObject({
    timings: [{ failed: 1, readyMs: null }],
    lighthouse: [{ void: true }, { void: true }],
  });
  expect(dead.stdout).toMatch(/cold +void/);
});
