import { expect, test } from 'vitest';
import { APP, request, visit } from '../../model/evidence/evidence.samples.js';
import { profiles } from '../../model/throttling.js';
import { assertConditionsHeld } from './conditions-held.js';

const [SLOW, OFFLINE] = [{ profile: profiles['slow-4g'] }, { offline: true }];
const CACHED = request('', { source: 'service-worker', wireStatus: null });
const under = (plan, requests) => () => assertConditionsHeld(visit('warm', requests), plan);

test.each([
  ['no profile', {}, [request('')]],
  ['a slow answer after a quick redirect', SLOW, [request('', { wireStatus: 302 }), request('', { endMs: 570 })]],
  ['all from caches', SLOW, [CACHED]],
  ['offline, with a WebSocket', OFFLINE, [CACHED, request('hub', { type: 'websocket' })]],
])('%s: the conditions held', (_, plan, requests) => expect(under(plan, requests)).not.toThrow());

test.each([
  ['answers that beat the latency', SLOW, [request(''), request(APP)], /did not apply the profile/],
  ['a worker that got through', OFFLINE, [CACHED, request(APP, { by: 'service-worker' })], /did not go offline/],
])('%s: they did not', (_, plan, requests, message) => expect(under(plan, requests)).toThrow(message));
