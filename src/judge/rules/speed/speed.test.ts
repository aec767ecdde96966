// Causes that no recording has, on a recording that is changed to have them.
import { expect, test } from 'vitest';
import { readRecorded } from '../../../../fixtures/recorded-runs.js';
import { runSchema } from '../../../model/run.js';
import { judge } from '../judge.js';

function adviceOn(name, change = (site) => site) {
  const [site] = runSchema.parse(readRecorded(name)).deployments;
  return judge(change(site) ?? site).findings.filter(({ rule }) => rule.startsWith('speed/'));
}

/** Adds files of 400 kB that the loader asks for with the assemblies. */
const withFiles =
  (...added) =>
  ({ files, visits: [{ requests }] }) => {
    const model = files.find(({ kind, need }) => kind === 'assembly' && need === 'boot');
    const request = requests.find(({ url }) => url === model.url);
    for (const { name, ...more } of added) {
      const url = new URL(name, model.url).href;
      const answers = [{ ...model.answers[0], body: { ...model.answers[0].body, bytes: 400_000 } }];
      files.push({ ...model, name, url, answers, ...more });
      requests.push({ ...request, url, transferBytes: 400_000 });
    }
  };
const satellites = (...cultures) =>
  withFiles(...cultures.map((culture) => ({ name: `${culture}/App.resources.wasm`, kind: 'satellite' })));
const library = { name: 'Charts.wasm', group: 'app' };

const deployedOver = (protocol) => (site) => {
  // With small files the connections are the limit, and not the bandwidth.
  for (const request of site.visits[0].requests) request.transferBytes = 1000;
  for (const request of site.visits[0].requests) request.protocol = protocol;
  return JSON.parse(JSON.stringify(site).replaceAll('http://127.0.0.1', 'https://app.test'));
};

test.each([
  ['symbols', withFiles({ name: 'App.pdb', kind: 'pdb' }), undefined],
  ['all-cultures', withFiles({ name: 'icudt.dat', kind: 'icu' }), withFiles({ name: 'icudt_EFIGS.dat', kind: 'icu' })],
  ['culture-data', withFiles({ name: 'icudt_EFIGS.dat', kind: 'icu' }), undefined],
  [
    'time-zones',
    withFiles({ name: 'dotnet.timezones.blat', kind: 'timezones' }),
    ({ files }) => files.forEach(({ answers }) => delete answers[0]?.body?.hasTimeZones),
  ],
  ['satellites', satellites('de', 'fr', 'ja'), satellites('de', 'de-AT')],
  ['lazy-candidate', withFiles(library), withFiles({ ...library, group: 'framework' })],
  ['http1', deployedOver('http/1.1'), deployedOver('h2')],
])('%s fires, and is silent without its cause', (cause, withCause, withoutCause) => {
  const causesAfter = (change) => adviceOn('team-slow', change).map((finding) => finding.cause);
  expect(causesAfter(withCause)).toContain(cause);
  expect(causesAfter(withoutCause)).not.toContain(cause);
});

test('a file that is left out saves its bytes, and about the time that they take', () => {
  const { saves } = adviceOn('team-slow', withFiles(library)).find(({ cause }) => cause === 'lazy-candidate');
  expect(saves).toMatchObject({ bytes: 400_000, profile: 'slow-4g', estimated: true });
  expect(saves.ms).toBeGreaterThan(1500);
  expect(saves.ms).toBeLessThan(3000);
});

test('a Debug build is told apart from one that only was not trimmed', () =>
  expect(adviceOn('team-untrimmed', ({ manifest }) => void (manifest.debugBuild = true))[0].cause).toBe('debug-build'));

test('the largest saving comes first, and no advice is an error', () => {
  const advice = adviceOn('team-untrimmed');
  const times = advice.map(({ saves }) => saves.ms);
  expect(advice[0].cause).toBe('untrimmed');
  expect(times).toEqual(times.toSorted((a, b) => b - a));
  expect(advice.map(({ severity }) => severity)).not.toContain('error');
});
