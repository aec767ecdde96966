import { expect, test } from 'vitest';
import { settingsOf } from '../config/settings.js';
import {
  APP,
  failedBoot,
  file,
  healthySite,
  NATIVE,
  request,
  revalidated,
  sha,
  visit,
} from '../model/evidence/evidence.samples.js';
import { profiles } from '../model/throttling.js';
import { scheduleOf } from '../gather/sampling.js';
import { assemble } from './assemble.js';

const HERE = { machine: 'a', cpu: 'x', cores: 2, browser: 'Chrome/1' };

function side(role, readyMs = 1000, bend = () => {}) {
  const site = { ...healthySite(), name: role, role, profiles: { none: profiles.none } };
  for (let sample = 1; sample <= 8; sample++)
    site.visits.push(
      visit('cold', [request('', { source: 'http-cache', wireStatus: null }), request(APP)], {
        sample,
        boot: { outcome: 'ready', readyMs: readyMs + sample },
      }),
    );
  bend(site);
  return site;
}

const run = (sites, options = {}) =>
  assemble(
    sites.map((site) => ({ site, policy: settingsOf(options) })),
    HERE,
  );
const errors = (...args) =>
  run(...args)
    .findings.filter(({ severity }) => severity === 'error')
    .map(({ deployment, rule, cause }) => `${deployment} ${rule} ${cause}`);
const against = (candidate, options) => errors([side('baseline'), candidate], options);
const damage = (path) => (site) =>
  (site.files.find(({ url }) => url.endsWith(path)).answers[0].body.hashes = [sha('other')]);

test('only what is worse fails', () => {
  expect(against(side('candidate'))).toEqual([]);
  expect(against(side('candidate', 500))).toEqual([]);
  expect(against(side('candidate', 1500))).toEqual(['candidate regression/timing worse']);
  expect(against(side('candidate', 1500), { tolerance: { time: '60%' } })).toEqual([]);
  expect(
    against(
      side('candidate', 1000, (site) => site.visits[0].requests.push(request('big.js', { transferBytes: 50_000 }))),
    ),
  ).toEqual(['candidate regression/size worse']);
  expect(against(side('candidate', 1000, (site) => site.visits[1].requests.push(revalidated('more.js'))))).toEqual([
    'candidate regression/requests worse',
  ]);
  expect(against(side('candidate', 1000, (site) => site.visits[1].requests.push(request('api/poll'))))).toEqual([]);
});

test('timings from another machine are not compared, and exact facts are', () => {
  const { comparisons } = run([
    side('baseline', 100, (site) => (site.environment = { ...HERE, machine: 'b' })),
    side('candidate'),
  ]);
  expect(comparisons[0]).toMatchObject({ metric: 'readyMs', verdict: 'inconclusive', comparable: false });
  expect(comparisons[1]).toMatchObject({ metric: 'bytes', verdict: 'same', comparable: true });
});

test('files are matched by logical name across fingerprints', () => {
  const rebuilt = (site) =>
    site.files.splice(
      4,
      1,
      file('_framework/App.z9y8x7w6v5.wasm', 'assembly'),
      file('_framework/New.z9y8x7w6v5.wasm', 'assembly'),
    );
  expect(
    run([side('baseline'), side('candidate', 1000, rebuilt)]).differences[0].files.map(({ name, change }) => [
      name,
      change,
    ]),
  ).toEqual([
    ['_framework/New.wasm', 'added'],
    ['_framework/App.wasm', 'changed'],
  ]);
});

test('--only-new lets old findings pass, and not the same fault in another file', () => {
  const old = () => side('baseline', 1000, damage(APP));
  expect(errors([old(), side('candidate', 1000, damage(APP))])).toHaveLength(2);
  expect(errors([old(), side('candidate', 1000, damage(APP))], { onlyNew: true })).toEqual([]);
  expect(errors([old(), side('candidate', 1000, damage(NATIVE))], { onlyNew: true })).toEqual([
    'candidate integrity/mismatch other-build',
  ]);
  expect(
    errors(
      [
        old(),
        side('candidate', 1000, (site) => {
          damage(APP)(site);
          site.visits[0].boot = failedBoot();
        }),
      ],
      { onlyNew: true },
    ),
  ).toHaveLength(1);
  expect(run([old(), side('candidate')]).differences[0]).toMatchObject({
    newFindings: [],
    fixedFindings: [{ rule: 'integrity/mismatch' }],
  });
});

test('a sample that did not boot is a finding, and no number', () => {
  const site = side('candidate', 1000, ({ visits }) => (visits.at(-1).boot = failedBoot()));
  expect(errors([site])).toEqual(['candidate boot/failed error']);
  expect(run([site]).deployments[0].timings).toMatchObject([{ failed: 1, readyMs: { median: 1004 } }]);
});

test.each([
  [{ ready: '2.5s', bytes: '3 MB', requests: 1, '304s': 0 }, undefined],
  [{ ready: '1s' }, 'ready'],
  [{ bytes: '0.5 kB' }, 'bytes'],
  [{ requests: 0 }, 'requests'],
  [{ visit: 'warm', '304s': 0 }, 'missing'],
  [{ profile: '3g', ready: '1min' }, 'missing'],
  [{ lighthouse: { performance: 50 } }, undefined],
  [{ lighthouse: { performance: 90 } }, 'lighthouse'],
  [{ visit: 'warm', lighthouse: { performance: 50 } }, 'missing'],
])('the budget %j: %s', (budget, cause) => {
  const lighthouse = [
    { visit: 'cold', void: false, scores: { performance: 66 } },
    { visit: 'warm', void: true, scores: { performance: 96 } },
  ];
  expect(errors([{ ...side('candidate'), lighthouse }], { budgets: [budget] })).toEqual(
    cause ? [`candidate budget/exceeded ${cause}`] : [],
  );
});

test('a budget of zero 304s holds in a check too', () => {
  expect(
    errors([healthySite()], {
      budgets: [
        { visit: 'warm', '304s': 0 },
        { profile: '3g', ready: '1s' },
      ],
    }),
  ).toEqual(['app budget/exceeded 304s']);
});

test('each target goes first equally often', () => {
  const order = (names, runs) =>
    scheduleOf(
      [...names].map((name) => ({ name, settings: {} })),
      runs,
    )
      .map(({ target }) => target.name)
      .join('');
  expect(order('ab', 4)).toBe('abbaabba');
  expect(order('abc', 3)).toBe('abccabbca');
});
