// Each piece of advice on speed is followed on a real app. The benchmarks hold the milliseconds against a throttled boot.
import { builtApp } from '../fixtures/built-apps.js';
import { extraFile, inHead, precompressed } from '../fixtures/faults.js';
import { withTeamSettings } from '../fixtures/team-api.js';
import { expect, expectPass } from './harness.js';
import { test as base } from './team-harness.js';

const test = base.extend({
  checkTeam: async ({ site, api, check }, use) => {
    await use(async (app, { release = 10, encoding = 'gzip', faults = [], settings } = {}) => {
      const hosted = [withTeamSettings((await api()).url, settings), precompressed(encoding), ...faults];
      const server = await site(await builtApp(app, release), hosted);
      const result = await check(server.url);
      expectPass(result);
      const [, warm] = result.deployment.visits;
      const cold = server.log.filter(({ fromBrowser, at }) => fromBrowser && at < Date.parse(warm.startedAt));
      return {
        ...result,
        served: cold.reduce((total, { bytes }) => total + bytes, 0),
        advice: (cause) => result.speed.find((finding) => finding.cause === cause),
      };
    });
  },
});

function expectBorneOut(cause, before, after, tolerance) {
  expect(after.advice(cause)).toBeUndefined();
  expect(Math.abs(before.advice(cause).saves.bytes / (before.served - after.served) - 1)).toBeLessThan(tolerance);
}

test('trimming, invariant globalization and Brotli each save the bytes that were promised', async ({ checkTeam }) => {
  const [untrimmed, trimmed] = [await checkTeam('team-untrimmed'), await checkTeam('team')];
  expect(untrimmed.speed[0]).toMatchObject({
    rule: 'speed/untrimmed',
    severity: 'warning',
    saves: { profile: 'slow-4g', estimated: true },
  });
  expectBorneOut('untrimmed', untrimmed, trimmed, 0.15);
  expectBorneOut('culture-data', trimmed, await checkTeam('team-invariant'), 0.15);
  const tuned = await checkTeam('team', { encoding: 'br' });
  expectBorneOut('gzip', trimmed, tuned, 0.3);
  expect(tuned.speed.filter(({ severity }) => severity !== 'info')).toEqual([]);
});

test('the printed preload takes dotnet.js out of the chain, and is used', async ({ checkTeam }) => {
  const { snippet } = (await checkTeam('team', { release: 8 })).advice('no-preload');
  const after = await checkTeam('team', { release: 8, faults: [inHead(snippet)] });
  expect(after.advice('no-preload')).toBeUndefined();
  expect(
    after.deployment.visits[0].requests.filter(({ url, by }) => by === 'page' && url.endsWith('/dotnet.js')),
  ).toHaveLength(1);
});

test('a large script holds up the loader until it is taken out of its way', async ({ checkTeam }) => {
  const withScript = (tag) => ({ faults: [inHead(tag), extraFile(/^charts\.js$/, ' '.repeat(600_000))] });
  expect(
    (await checkTeam('team', withScript('<script src="charts.js"></script>'))).advice('blocking').message,
  ).toContain('charts.js');
  expect((await checkTeam('team', withScript(''))).advice('blocking')).toBeUndefined();
});

test('API calls that start together are no longer in series', async ({ checkTeam }) => {
  const settings = { Startup: { Calls: 'features user rates' } };
  expect((await checkTeam('team', { settings })).advice('serial-api').message).toContain('/features, then /user');
  expect((await checkTeam('team-parallel', { settings })).advice('serial-api')).toBeUndefined();
});
