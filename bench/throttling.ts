// A download of known size under each profile, from the page and through a service worker, against latency + bytes / rate.
import { randomBytes } from 'node:crypto';
import { measure } from 'bootlens';
import { extraFile, on } from '../fixtures/faults.js';
import { realApp } from '../fixtures/real-apps.js';
import { startSite } from '../fixtures/site-server.js';
import { profiles } from '../src/model/throttling.js';
import { row } from './support.js';

const page = (bytes: number) => `<link rel="icon" href="data:,"><script type="module">
  const time = async (name) => { const start = performance.now(); await (await fetch(name + '.bin?${bytes}')).arrayBuffer(); return performance.now() - start; };
  const direct = await time('direct');
  navigator.serviceWorker.register('worker.js');
  await new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve));
  document.title = [direct, await time('passed-on')];
</script>`;

row('Profile', 'Bytes', 'Expected', 'From the page', 'Through a service worker');
for (const [name, { down, latency }] of Object.entries(profiles).filter(([, profile]) => profile.down > 0)) {
  const bytes = 2 * down;
  const server = await startSite(await realApp('3.2'), [
    extraFile(/^index\.html$/, page(bytes), 'text/html'),
    extraFile(
      /^worker\.js$/,
      'onactivate = () => clients.claim(); onfetch = (event) => event.respondWith(fetch(event.request));',
    ),
    on(/\.bin$/, (reply) => void Object.assign(reply, { status: 200, body: randomBytes(bytes) })),
  ]);
  const run = await measure(server.url, { profiles: [name], runs: 1, visits: ['cold'], ready: 'document.title' });
  await server.close();
  const expected = latency + (bytes / down) * 1000;
  const times = run.deployments[0]?.visits[0]?.document.title.split(',').map(Number) ?? [];
  row(
    name,
    bytes,
    `${Math.round(expected)} ms`,
    ...times.map((ms) => `${Math.round(ms)} ms (${((ms / expected - 1) * 100).toFixed(1)}%)`),
  );
}
