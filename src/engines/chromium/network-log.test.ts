import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NetworkLog } from './network-log.js';

const event = (name, requestId, params) => ({ method: `Network.${name}`, params: { requestId, ...params } });
const sent = (id, path, timestamp, more) =>
  event('requestWillBeSent', id, {
    timestamp,
    type: 'Fetch',
    initiator: { type: 'other' },
    request: { url: `http://a/${path}`, method: 'GET', headers: {} },
    ...more,
  });
const wire = (id, statusCode) => event('responseReceivedExtraInfo', id, { statusCode, headers: {} });
const answered = (id, more) =>
  event('responseReceived', id, {
    hasExtraInfo: true,
    response: { status: 200, headers: { ETag: '"1"' }, encodedDataLength: 90, ...more },
  });
const finished = (id) => event('loadingFinished', id, { timestamp: 9, encodedDataLength: 120 });
const moved = (more) => ({ status: 302, headers: {}, encodedDataLength: 70, ...more });

const SHARED = { remoteIPAddress: '127.0.0.1', connectionId: 0, encodedDataLength: 0 };

const events = [
  ...[sent('1', 'revalidated', 1), wire('1', 304), answered('1'), finished('1')],
  ...[sent('2', 'cached', 2), wire('2', 200), answered('2', { fromDiskCache: true }), finished('2')],
  ...[
    sent('3', 'old', 3),
    wire('3', 302),
    sent('3', 'new', 3.1, { redirectResponse: moved(), redirectHasExtraInfo: true }),
    wire('3', 304),
    answered('3'),
    finished('3'),
  ],
  ...[sent('4', 'worker', 4), answered('4', { fromServiceWorker: true }), finished('4')],
  ...[
    sent('5', 'cors', 5),
    wire('5', 200),
    event('loadingFailed', '5', { timestamp: 6, errorText: 'net::ERR_FAILED' }),
  ],
  ...[sent('6', 'memory', 6), event('requestServedFromCache', '6'), answered('6'), finished('6')],
  ...[sent('7', 'shared', 7), answered('7', SHARED), finished('7')],
];

function reduce(order) {
  const log = new NetworkLog();
  for (const each of order) log.add(each, 'page');
  return log.records().map(({ record }) => record);
}

test('each answer is given its true source and wire status', () => {
  expect(
    reduce(events).map(({ url, source, wireStatus, transferBytes }) => [
      url.slice(9),
      source,
      wireStatus,
      transferBytes,
    ]),
  ).toEqual([
    ['revalidated', 'revalidated', 304, 120],
    ['cached', 'http-cache', null, 0],
    ['old', 'network', 302, 70],
    ['new', 'revalidated', 304, 120],
    ['worker', 'service-worker', null, 0],
    ['cors', 'failed', 200, 0],
    ['memory', 'http-cache', null, 0],
    ['shared', 'http-cache', null, 0],
  ]);
});

test('the order of events makes no difference', () => {
  fc.assert(
    fc.property(fc.shuffledSubarray(events, { minLength: events.length }), (order) => {
      expect(reduce(order)).toEqual(reduce(events));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('any part of the events gives records, and no error', () => {
  fc.assert(
    fc.property(fc.shuffledSubarray(events), (some) => {
      for (const { source, wireStatus } of reduce(some))
        expect(source === 'revalidated').toBe(wireStatus === 304 && source !== 'failed');
    }),
    { seed: 2, numRuns: 300 },
  );
});

test('the log is incomplete until an announced wire status has arrived', () => {
  const log = new NetworkLog();
  for (const each of [sent('1', 'a', 1), answered('1'), finished('1')]) log.add(each, 'page');
  expect(log.complete).toBe(false);
  log.add(wire('1', 304), 'page');
  expect(log.complete).toBe(true);
});
