// Follows advice on speed on the team app, and sets the saving that was predicted beside the one that was measured.
import { check } from 'bootlens';
import pLimit from 'p-limit';
import { builtApp, type AppName } from '../fixtures/built-apps.js';
import { inHead, precompressed } from '../fixtures/faults.js';
import { startSite } from '../fixtures/site-server.js';
import { startApi, withTeamSettings } from '../fixtures/team-api.js';
import { SAVINGS_PROFILE } from '../src/judge/speed/savings.js';
import { row, seconds, throttledBootMs } from './support.js';

const api = await startApi();
const settings = withTeamSettings(api.url, { Startup: { Calls: 'features user rates' } });
const serve = async (app: AppName, encoding: 'gzip' | 'br' = 'gzip', release = 10, head = '') =>
  startSite(await builtApp(app, release), [settings, precompressed(encoding), inHead(head)]);

const [team, invariant] = [await serve('team'), await serve('team-invariant')];
const preload = '<link rel="modulepreload" href="_framework/dotnet.js" />';
const fixes = [
  { cause: 'untrimmed', before: await serve('team-untrimmed'), after: team },
  { cause: 'culture-data', before: team, after: invariant },
  { cause: 'not-relinked', before: invariant, after: await serve('team-invariant-relinked') },
  { cause: 'gzip', before: team, after: await serve('team', 'br') },
  { cause: 'serial-api', before: team, after: await serve('team-parallel') },
  { cause: 'no-preload', before: await serve('team', 'gzip', 8), after: await serve('team', 'gzip', 8, preload) },
];
const servers = [...new Set(fixes.flatMap(({ before, after }) => [before, after]))];

// These checks also fill each server's store of Brotli files, so that no timed boot waits for that.
const findings = new Map(
  await pLimit(1).map(servers, async (each) => [each, (await check(each.url)).findings] as const),
);
const times = new Map(
  await pLimit(1).map(servers, async (each) => [each, await throttledBootMs(each.url, SAVINGS_PROFILE, 1)] as const),
);

row('Fix', 'Boot before', 'Predicted saving', 'Measured saving');
for (const { cause, before, after } of fixes) {
  const predicted = findings.get(before)?.find((finding) => finding.cause === cause)?.saves?.ms ?? NaN;
  const [was = NaN, is = NaN] = [times.get(before), times.get(after)];
  row(cause, seconds(was), seconds(predicted), seconds(was - is));
}
await Promise.all([api, ...servers].map((server) => server.close()));
