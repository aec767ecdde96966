// The experiment of dotnet/aspnetcore#18859: a warm load with and without caching by content hash.
import { measure } from 'bootlens';
import { bootCacheOff } from '../fixtures/faults.js';
import { realApp } from '../fixtures/real-apps.js';
import { startSite } from '../fixtures/site-server.js';
import { row, seconds } from './support.js';

const app = await realApp('3.2');
const servers = [await startSite(app, [bootCacheOff]), await startSite(app)];
const profiles = ['slow-3g', 'fast-3g', 'none'];
const { deployments } = await measure(
  servers.map(({ url }) => url),
  { profiles, runs: 3, visits: ['warm'] },
);
await Promise.all(servers.map((server) => server.close()));

row('Profile', 'Requests', 'Last boot resource', 'First render');
for (const profile of profiles) {
  const timings = deployments.map((deployment) => deployment.timings.find((timing) => timing.profile === profile));
  const phase = (name: string) => timings.map((timing) => seconds(timing?.phases[name]?.median ?? NaN)).join(' → ');
  row(profile, timings.map((timing) => timing?.requests).join(' → '), phase('lastResource'), phase('firstRender'));
}
