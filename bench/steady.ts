// Repeated checks of a healthy and a broken app, which must all say the same. Arguments: repeats (30), and "busy" to load all cores.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { check } from 'bootlens';
import { APP_ASSEMBLY, editBytes, withFlippedByte } from '../fixtures/faults.js';
import { realApp } from '../fixtures/real-apps.js';
import { startSite } from '../fixtures/site-server.js';
import { row } from './support.js';

const [repeats = '30', busy] = process.argv.slice(2);
const hogs = Array.from({ length: busy ? availableParallelism() : 0 }, () =>
  spawn(process.execPath, ['-e', 'for (;;);']),
);
process.on('exit', () => hogs.forEach((hog) => hog.kill()));

for (const [name, faults] of [
  ['healthy', []],
  ['broken', [editBytes(APP_ASSEMBLY, withFlippedByte)]],
] as const) {
  const server = await startSite(await realApp('3.2'), [...faults]);
  const outcomes = new Map<string, number>();
  for (let repeat = 0; repeat < Number(repeats); repeat++) {
    const { findings, deployments } = await check(server.url);
    const visits = deployments[0]?.visits.map(
      ({ boot, requests, cacheStorage }) =>
        `${boot.outcome} ${requests.length}/${requests.filter(({ wireStatus }) => wireStatus === 304).length}/${cacheStorage[0]?.keys.length}`,
    );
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
