// What the model makes of one unthrottled check, against boots that were really throttled.
import { check } from 'bootlens';
import pLimit from 'p-limit';
import { builtApp } from '../fixtures/built-apps.js';
import { noWorker, precompressed } from '../fixtures/faults.js';
import { startKestrel } from '../fixtures/kestrel.js';
import { startSite } from '../fixtures/site-server.js';
import { startApi, withTeamSettings } from '../fixtures/team-api.js';
import { row, seconds, throttledBootMs } from './support.js';

const api = await startApi();
const kestrel = await startKestrel(await builtApp('web'));
const servers = {
  'Team app, .NET 10, gzip': await startSite(await builtApp('team'), [
    withTeamSettings(api.url),
    precompressed('gzip'),
  ]),
  'Standalone app, .NET 8, gzip': await startSite(await builtApp('pwa', 8), [noWorker, precompressed('gzip')]),
  'wasmbrowser, .NET 9, gzip': await startSite(await builtApp('plain', 9), [precompressed('gzip')]),
  'Web App on Kestrel, .NET 10': { url: `${kestrel.url}mode/wasm`, close: kestrel.stop },
};

// Kestrel compiles its code during the first visit, which the throttled ones would not wait for.
await check(`${kestrel.url}mode/wasm`);

const apps = [];
for (const [name, { url }] of Object.entries(servers))
  apps.push({ name, url, modelled: (await check(url)).deployments[0]?.modelled });

row('App', 'Profile', 'Modelled', 'Measured', 'Error');
// On the slowest profile a boot mostly waits, so those can share the machine.
for (const [profile, runs, atOnce] of [
  ['fast-4g', 3, 1],
  ['slow-4g', 1, 2],
  ['3g', 1, 4],
] as const)
  await pLimit(atOnce).map(apps, async ({ name, url, modelled }) => {
    const predicted = modelled?.find((each) => each.profile === profile)?.readyMs ?? NaN;
    const measured = await throttledBootMs(url, profile, runs);
    row(name, profile, seconds(predicted), seconds(measured), `${(100 * (predicted / measured - 1)).toFixed(1)}%`);
  });
await Promise.all([api, ...Object.values(servers)].map((server) => server.close()));
