// A pass is earned. Whichever visit of a passing recording is spoiled, and in whatever way, the run no longer passes.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recordedSamples } from '../../../../fixtures/recorded-runs.js';
import { documentOf } from '../../../model/evidence/requests.js';
import { runSchema } from '../../../model/run.js';
import { rejudge } from '../../../runs/merge.js';

const notBooted = (failure) => ({ outcome: 'failed', readyMs: null, runtimeMs: null, failure, reason: 'spoiled' });

function sendOn(visit, url, status, boot) {
  visit.requests.push({ ...documentOf(visit), url, status, wireStatus: status, textHash: undefined });
  Object.assign(visit, { screen: undefined, landing: { url, title: '', status, boot } });
}

const spoilers = {
  'it lands on an error page': (visit) => sendOn(visit, new URL('gone', visit.url).href, 404, notBooted('no-app')),
  'it lands on another site': (visit) => sendOn(visit, 'https://elsewhere.test/', 200, notBooted('no-app')),
  'it lands on a page that fails': (visit) => sendOn(visit, new URL('next', visit.url).href, 200, notBooted('error')),
  'it does not boot': (visit) => (visit.boot = notBooted('error')),
  'it finds no app': (visit) => (visit.boot = notBooted('no-app')),
  'it gets no answer': (visit) => (visit.boot = notBooted('unreachable')),
  'it runs out of time': (visit) => (visit.boot = { outcome: 'timeout', readyMs: null, runtimeMs: null }),
  'it renders nothing': (visit) => (visit.boot = { outcome: 'started', readyMs: null, runtimeMs: 1 }),
  'it shows the error bar': (visit) =>
    Object.assign(visit, { messages: [], screen: { ...visit.screen, errorBar: true } }),
  'its page was not read': (visit) => Object.assign(visit, { screen: undefined, landing: undefined }),
  'its last address is elsewhere': (visit) => (visit.finalUrl = 'https://elsewhere.test/'),
  'its requests are gone': (visit) => (visit.requests = []),
};

/** A web view that is only looked at may have no request on record, and the old build of an upgrade is not judged. */
const applies = (way, site) => site.role !== 'before' && !(site.webView && /requests|address/.test(way));

const passing = recordedSamples()
  .map((sample) => ({ ...sample, run: runSchema.parse(sample.run) }))
  .filter(({ run, options }) => rejudge(run, options).verdict === 'pass');

const spoilings = passing.flatMap((recording) =>
  recording.run.deployments.flatMap((site, siteIndex) =>
    site.visits.flatMap((visit, visitIndex) =>
      Object.keys(spoilers)
        .filter((way) => visit.ending?.standing === 'good' && applies(way, site))
        .map((way) => ({ name: recording.name, siteIndex, visitIndex, way })),
    ),
  ),
);

function verdictAfter([first, ...more]) {
  const { run, options } = passing.find(({ name }) => name === first.name);
  const deployments = run.deployments.map((site) => ({ ...site, visits: [...site.visits] }));
  for (const { siteIndex, visitIndex, way } of [first, ...more]) {
    const { visits } = deployments[siteIndex];
    spoilers[way]((visits[visitIndex] = structuredClone(run.deployments[siteIndex].visits[visitIndex])));
  }
  return rejudge({ ...run, deployments }, options).verdict;
}

test('the passing recordings have every kind of visit that a healthy site gets', () => {
  const kinds = passing.flatMap(({ run }) => run.deployments.flatMap(({ visits }) => visits.map(({ kind }) => kind)));
  expect(kinds).toEqual(expect.arrayContaining(['cold', 'warm', 'offline', 'route', 'evicted', 'upgrade', 'as-found']));
});

test.each(Object.keys(spoilers))('no run passes with a visit of which this is true: %s', (way) => {
  const all = spoilings.filter((spoiling) => spoiling.way === way);
  expect(all.length).toBeGreaterThan(10);
  expect(all.filter((spoiling) => verdictAfter([spoiling]) === 'pass')).toEqual([]);
});

test('no two spoiled visits make up for each other', () => {
  const ofOneRun = fc.constantFrom(...new Set(spoilings.map(({ name }) => name))).chain((name) =>
    fc.shuffledSubarray(
      spoilings.filter((each) => each.name === name),
      { minLength: 2, maxLength: 4 },
    ),
  );
  fc.assert(
    fc.property(ofOneRun, (chosen) => verdictAfter(chosen) === 'fail'),
    { seed: 1, numRuns: 100 },
  );
});
