import fc from 'fast-check';
import { expect, test } from 'vitest';
import { modelledReadyMs, networkMs } from './simulate.js';

/** A byte a millisecond. */
const profile = { down: 1000, up: 1000, latency: 100, cpu: 1 };
const plain = {
  role: 'bulk',
  overNetwork: true,
  multiplexed: false,
  serverMs: 0,
  afterLinks: 0,
  afterBulk: false,
  gapMs: 0,
};
const download = (bytes, more) => ({ ...plain, request: { url: 'http://app.test/a' }, bytes, ...more });
const link = (place, bytes, more) => download(bytes, { role: 'other', link: place, afterLinks: place, ...more });
const many = (length, more) => Array.from({ length }, () => download(0, more));

test.each([
  ['one file takes a round trip and its bytes', [download(500)], 600],
  ['files share the bandwidth', [download(500), download(300)], 900],
  ['a chain pays each round trip', [link(0, 50), link(1, 50), download(50, { afterLinks: 2 })], 450],
  ['HTTP/1.1 has six connections', many(13), 300],
  ['each host has its own', [...many(6), ...many(6, { request: { url: 'http://cdn.test/a' } })], 100],
  ['HTTP/2 has no such limit', many(13, { multiplexed: true }), 100],
  ['a cached file takes no time', [link(0, 0, { overNetwork: false }), link(1, 10)], 110],
  ['an API call waits for all binaries', [download(400), link(0, 10, { afterBulk: true })], 610],
  ['a file that nothing waits for only takes bandwidth', [download(100), download(5000, { role: 'markup' })], 300],
])('%s', (_, downloads, ms) => expect(networkMs(downloads, profile)).toBeCloseTo(ms));

test("the page's own work grows with the CPU slowdown, and no boot is quicker than the recorded one", () => {
  const load = { downloads: [link(0, 100, { gapMs: 10 })], tailMs: 50, readyMs: 70 };
  expect(modelledReadyMs(load, { ...profile, cpu: 4 })).toBeCloseTo(440);
  expect(modelledReadyMs({ ...load, readyMs: 9000 }, profile)).toBe(9000);
});

test('any load takes at least the time of its bytes, and at most that of one file after the other', () =>
  fc.assert(
    fc.property(fc.array(fc.nat(100_000), { minLength: 1, maxLength: 60 }), (sizes) => {
      const [ms, bytes] = [
        networkMs(
          sizes.map((size) => download(size)),
          profile,
        ),
        sizes.reduce((a, b) => a + b),
      ];
      expect(ms).toBeGreaterThan(bytes + profile.latency - 1);
      expect(ms).toBeLessThan(bytes + sizes.length * profile.latency + 1);
    }),
    { seed: 19 },
  ));
