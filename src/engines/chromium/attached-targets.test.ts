import { expect, test } from 'vitest';
import { AttachedTargets } from './attached-targets.js';
import { conditionsFor } from './network-conditions.js';

test.each([
  ['online, it is resumed and left', {}, ['Runtime.runIfWaitingForDebugger', 'Target.detachFromTarget']],
  ['offline, it is resumed and not left', { offline: true }, ['Runtime.runIfWaitingForDebugger']],
])('a service worker attached through its page: %s', async (_, plan, expected) => {
  const sent = [];
  let hear;
  const targets = await AttachedTargets.watch({
    send: async (method) => sent.push(method),
    listen: (listener) => (hear = listener),
  });
  await targets.emulate(conditionsFor(plan));
  sent.length = 0;
  hear({
    method: 'Target.attachedToTarget',
    sessionId: 'page',
    params: { sessionId: 'worker', targetInfo: { type: 'service_worker' } },
  });
  expect(sent).toEqual(expected);
});
