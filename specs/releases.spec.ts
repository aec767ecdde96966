import { extraFile, on, page, redirect, setHeaders } from '../fixtures/faults.js';
import { LOADER_TAG } from '../fixtures/real-apps.js';
import { expect, expectAgreement, expectPass, logDuring, test, warningsOf } from './harness.js';

// Cold requests, warm requests (all 304) and Cache Storage entries, with no-cache and ETags on everything.
const figures = [
  ['3.2', 58, 4, 54],
  ['5', 199, 4, 195],
  ['6', 200, 4, 196],
  ['7', 204, 5, 199],
  ['8', 205, 7, 198],
  ['9', 205, 7, 198],
  ['10', 210, 6, 0],
];

for (const [release, coldCount, warmCount, entries] of figures) {
  test(
    `.NET ${release} passes, and both visits agree with the server's log`,
    { tag: release === '10' ? '@quick' : [] },
    async ({ site, check }) => {
      const server = await site(release);
      const result = await check(server.url);
      expectPass(result);
      const { app, visits, files, rules } = result.deployment;
      const [cold, warm] = visits;
      expect(app).toMatchObject({ kind: 'blazor-wasm', release });
      expect(visits.map(({ kind, boot }) => [kind, boot.outcome])).toEqual([
        ['cold', 'ready'],
        ['warm', 'ready'],
      ]);
      expectAgreement(server.log, visits);
      expect(cold.requests).toHaveLength(coldCount);
      expect(warm.requests.filter(({ source }) => source !== 'http-cache').map(({ source }) => source)).toEqual(
        Array(warmCount).fill('revalidated'),
      );
      expect(cold.cacheStorage.flatMap(({ keys }) => keys)).toHaveLength(entries);
      expect(warningsOf(result)).toEqual(['delivery/compression uncompressed', 'cache/not-immutable revalidated']);
      expect(rules).toContainEqual({ rule: 'cache/warm-revalidation', status: 'passed' });

      const sizes = new Map(logDuring(server.log, visits, cold).map(({ url, bytes }) => [server.origin + url, bytes]));
      for (const { url, decodedBytes, transferBytes } of cold.requests) {
        expect(decodedBytes, url).toBe(sizes.get(url));
        expect(transferBytes, url).toBeGreaterThan(decodedBytes);
      }
      const assemblies = files.filter(({ kind }) => kind === 'assembly');
      expect(assemblies.length).toBeGreaterThan(50);
      expect(assemblies.map(({ integrity }) => integrity)).toEqual(
        assemblies.map(() => ({ outcome: 'verified', enforced: true })),
      );
      const script = files.find(({ kind }) => kind === 'runtime-script');
      expect(script.integrity).toEqual({ outcome: 'verified', enforced: Number(release) < 8 });
      expect(files.find(({ kind }) => kind === 'page').integrity.outcome).toBe('no-hash');
    },
  );
}

test('redirects, workers and service workers are recorded too', async ({ site, bootlens }) => {
  const server = await site('3.2', [
    page({
      scripts: `${LOADER_TAG}<script>
        const heard = (port) => new Promise((resolve) => (port.onmessage = resolve));
        navigator.serviceWorker.register('sw.js');
        Promise.all([heard(new Worker('worker.js')), navigator.serviceWorker.ready, fetch('moved.txt')]).then(() => (window.done = true));
      </script>`,
    }),
    extraFile(/^worker\.js$/, `fetch('from-worker.txt').then((r) => r.text()).then(postMessage)`),
    extraFile(/^sw\.js$/, `oninstall = (event) => event.waitUntil(fetch('from-sw.txt').then((r) => r.text()))`),
    extraFile(/^(from-.*|here)\.txt$/, 'text', 'text/plain'),
    redirect(/^moved\.txt$/, () => 'here.txt'),
  ]);
  const { deployment } = await bootlens(['check', server.url, '--ready', 'window.done']);
  expectAgreement(server.log, deployment.visits, ['cold']);
  const recorded = (name) => deployment.visits[0].requests.find(({ url }) => url.endsWith(name));
  expect(recorded('from-worker.txt').by).toBe('worker');
  expect(recorded('from-sw.txt').by).toBe('service-worker');
  expect(recorded('moved.txt')).toMatchObject({ wireStatus: 302, redirectedTo: `${server.url}here.txt` });
});

test('two checks at once on one origin see none of each other’s caches', async ({ site, bootlens }) => {
  // Each cold visit is held at its page until the other browser is there too.
  const together = {};
  together.promise = new Promise((resolve) => (together.resolve = resolve));
  let arrived = 0;
  const server = await site('3.2', [
    on(/^index\.html$/, async () => {
      if (++arrived === 2) together.resolve();
      await together.promise;
    }),
    setHeaders(/\.js$/, { 'cache-control': 'max-age=600' }),
  ]);
  const results = await Promise.all(['a', 'b'].map((out) => bootlens(['check', server.url, '--out', out])));
  for (const result of results) {
    expectPass(result);
    expect(result.deployment.visits[0].requests.map(({ source }) => source)).toEqual(Array(58).fill('network'));
  }
  expect(
    server.log
      .filter(({ fromBrowser, url }) => fromBrowser && url.endsWith('/mscorlib.dll'))
      .map(({ status }) => status),
  ).toEqual([200, 200]);
});
