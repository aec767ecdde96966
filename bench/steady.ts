// Repeated checks of one app, which must all say the same.
// Arguments: repeats (30); "idle", or "busy" to load all cores; and "healthy", "broken" or "api" for that app alone.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { check } from 'bootlens';
import { builtApp } from '../fixtures/built-apps.js';
import { APP_ASSEMBLY, delayed, editBytes, replyWith, withFlippedByte } from '../fixtures/faults.js';
import { realApp } from '../fixtures/real-apps.js';
import { startSite } from '../fixtures/site-server.js';
import { startApi, withTeamSettings } from '../fixtures/team-api.js';
import { row } from './support.js';

const [repeats = '30', load, only] = process.argv.slice(2);
const hogs = Array.from({ length: load === 'busy' ? availableParallelism() : 0 }, () =>
  spawn(process.execPath, ['-e', 'for (;;);']),
);
process.on('exit', () => hogs.forEach((hog) => hog.kill()));

const slowApi = await startApi([delayed(/^orders/, 800), replyWith(/^orders/, 500)]);
const subjects = {
  healthy: async () => startSite(await realApp('3.2')),
  broken: async () => startSite(await realApp('3.2'), [editBytes(APP_ASSEMBLY, withFlippedByte)]),
  api: async () => startSite(await builtApp('team'), [withTeamSettings(slowApi.url)]),
};

for (const [name, start] of Object.entries(subjects).filter(([each]) => (only ?? each) === each)) {
  const server = await start();
  const outcomes = new Map<string, number>();
  for (let repeat = 0; repeat < Number(repeats); repeat++) {
    const { findings, deployments } = await check(server.url);
    const visits = deployments[0]?.visits.map(({ boot, requests: all, cacheStorage }) => {
      // The sign-in frame is removed while it still loads.
      const requests = all.filter(({ by }) => by === 'page');
      return `${boot.outcome} ${requests.length}/${requests.filter(({ wireStatus }) => wireStatus === 304).length}/${cacheStorage[0]?.keys.length ?? 0}`;
    });
    const outcome = [
      ...(visits ?? []),
      ...findings.map(({ rule, cause, urls }) => `${rule} ${cause} ${urls.length}`),
    ].join('; ');
    outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
  }
  for (const [outcome, count] of outcomes) row(name, `${count} of ${repeats}`, outcome);
  await server.close();
}
process.exit();
