// Each piece of advice on speed is followed on a real app. The benchmarks hold the milliseconds against a throttled boot.
import { expect } from 'bootlens/playwright';
import { extraFile, inHead, precompressed } from '../../fixtures/faults.js';
import { withTeamSettings } from '../../fixtures/team-api.js';
import { until } from './edits.js';

const hosted = async ({ served, api }, app, { encoding = 'gzip', faults = [], settings } = {}) =>
  served(app, [withTeamSettings((await api()).url, settings), precompressed(encoding), ...faults]);

const bytesOf = ({ deployment }) =>
  deployment.visits[0].requests.reduce((total, { transferBytes }) => total + transferBytes, 0);

const savesWhatWasPromised = (cause, tolerance) => (after, before) => {
  const promised = before.speed.find((finding) => finding.cause === cause).saves.bytes;
  expect(Math.abs(promised / (bytesOf(before) - bytesOf(after)) - 1)).toBeLessThan(tolerance);
};

export default [
  {
    when: 'the app was not trimmed',
    finding: 'speed/untrimmed untrimmed',
    passes: true,
    holds: ({ speed }) =>
      expect(speed[0]).toMatchObject({ severity: 'warning', saves: { profile: 'slow-4g', estimated: true } }),
    holdsAfter: savesWhatWasPromised('untrimmed', 0.15),
    cure: (tools, fix) => hosted(tools, fix ? 'team' : 'team-untrimmed'),
  },
  {
    when: 'the app loads culture data',
    finding: 'speed/globalization culture-data',
    holdsAfter: savesWhatWasPromised('culture-data', 0.15),
    cure: (tools, fix) => hosted(tools, fix ? 'team-invariant' : 'team'),
  },
  {
    when: 'the host sends gzip, and has Brotli files',
    finding: 'speed/transfer gzip',
    holdsAfter(after, before) {
      savesWhatWasPromised('gzip', 0.3)(after, before);
      expect(after.speed.filter(({ severity }) => severity !== 'info')).toEqual([]);
    },
    cure: (tools, fix) => hosted(tools, 'team', { encoding: fix ? 'br' : 'gzip' }),
  },
  {
    when: 'dotnet.js is not preloaded',
    finding: 'speed/critical-path no-preload',
    holdsAfter: ({ deployment }) =>
      expect(
        deployment.visits[0].requests.filter(({ url, by }) => by === 'page' && url.endsWith('/dotnet.js')),
      ).toHaveLength(1),
    cure: (tools, fix) => hosted(tools, ['team', 8], { faults: [inHead(fix?.snippet ?? '')] }),
  },
  {
    when: 'a large script holds up the loader',
    finding: 'speed/critical-path blocking',
    message: 'charts.js',
    cure: (tools, fix) =>
      hosted(tools, 'team', {
        faults: [
          ...until(fix, inHead('<script src="charts.js"></script>')),
          extraFile(/^charts\.js$/, ' '.repeat(600_000)),
        ],
      }),
  },
  {
    when: 'API calls are made one after the other',
    finding: 'speed/critical-path serial-api',
    message: '/features, then /user',
    cure: (tools, fix) =>
      hosted(tools, fix ? 'team-parallel' : 'team', { settings: { Startup: { Calls: 'features user rates' } } }),
  },
  {
    when: 'the app loads the data of all cultures',
    finding: 'speed/globalization all-cultures',
    cure: ({ served }, fix) => served(['startup', 10, fix ? 1 : 2]),
  },
  {
    when: 'a deployed site with many small files speaks HTTP/1.1',
    finding: 'speed/transfer http1',
    options: { resolve: { 'app.test': '127.0.0.1' } },
    async make({ served }) {
      const links = Array.from({ length: 60 }, (_, index) => `<link rel="stylesheet" href="part-${index}.css">`);
      const url = await served('startup', [inHead(links.join('')), extraFile(/^part-/, 'a {}', 'text/css')]);
      return url.replace('127.0.0.1', 'app.test');
    },
  },
];
