// The regression gate on real visits: a site against itself, then against itself with 500 ms added.
// Arguments: repeats (20), samples a side (the default of compare).
import { setTimeout as sleep } from 'node:timers/promises';
import { compare } from 'bootlens';
import { builtApp } from '../fixtures/built-apps.js';
import { on } from '../fixtures/faults.js';
import { startSite } from '../fixtures/site-server.js';
import { row } from './support.js';

const [repeats = 20, runs] = process.argv.slice(2).map(Number);
const app = await builtApp('plain');
const [site, delayed] = [await startSite(app), await startSite(app, [on(/^index\.html$/, () => sleep(500))])];

async function gate(label: string, other: string): Promise<boolean> {
  const run = await compare(`a=${site.url}`, `b=${other}`, { runs });
  const timings = run.comparisons.filter(({ metric }) => metric === 'readyMs');
  row(
    label,
    run.verdict,
    ...timings.map(
      ({ visit, verdict, shift = NaN, baselineValue }) =>
        `${visit}: ${verdict}, ${Math.round(shift)} ms on ${Math.round(baselineValue ?? NaN)}`,
    ),
  );
  return run.verdict === 'pass';
}

const caught = !(await gate('500 ms added', delayed.url));
let passes = 0;
for (let repeat = 1; repeat <= repeats; repeat++) passes += Number(await gate(`itself, ${repeat}`, site.url));
console.log(`Against itself: ${passes} of ${repeats} passed. The added delay was ${caught ? 'caught' : 'missed'}.`);
await Promise.all([site.close(), delayed.close()]);
