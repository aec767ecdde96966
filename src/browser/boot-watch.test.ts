import { expect, test } from 'vitest';
import { NATIVE, request, urlOf } from '../model/evidence.samples.js';
import { BootWatch } from './boot-watch.js';

/** Plays a visit on a made-up clock. `script` maps a time to what happens then. Gives the outcome and its time. */
function play(script, ownTest = false) {
  const watch = new BootWatch(urlOf(''), ownTest);
  const page = {
    timeOrigin: 1,
    url: urlOf(''),
    parsed: true,
    blazor: true,
    runtimeMs: null,
    renderMs: null,
    customMs: null,
    circuitMs: null,
    busy: 0,
    frozen: false,
  };
  for (let now = 0; now < 60_000; now += 50) {
    const load = (path, more) => {
      watch.onRequest(path + now, request(path, { endMs: null }), now);
      if (more) watch.onRequest(path + now, request(path, more), now);
    };
    const say = (kind, text) => watch.onMessage({ kind, text, by: 'page' }, now);
    (script[now] ?? script.always)?.({ page, load, say, now });
    if (!page.frozen) watch.onReport({ ...page }, now);
    const boot = watch.outcome(now);
    if (boot) return [boot.failure ?? boot.outcome, now];
  }
  return [watch.atDeadline(60_000).outcome];
}

const render = ({ page }) => Object.assign(page, { runtimeMs: 1, renderMs: 2, frozen: false });

test.each([
  ['a render', { 500: render }, ['ready', 600]],
  [
    'cache writes that trail the render',
    { 450: ({ page }) => (page.busy = 3), 500: render, 3000: ({ page }) => (page.busy = 0) },
    ['ready', 3050],
  ],
  ['a fatal message', { 500: ({ say }) => say('page-error', 'Error: Failed to start platform.') }, ['error', 500]],
  ['a runtime that is refused, with no message', { 500: ({ load }) => load(NATIVE, { status: 403 }) }, ['error', 2000]],
  [
    'a retry that works',
    { 500: ({ load }) => load(NATIVE, { status: 503 }), 600: ({ load }) => load(NATIVE, {}), 9000: render },
    ['ready', 9100],
  ],
  [
    'an unrelated error before a late start',
    { 100: ({ say }) => say('page-error', 'gtag is not defined'), 9000: render },
    ['ready', 9100],
  ],
  [
    'a busy main thread',
    { 100: ({ page }) => (page.runtimeMs = 1), 200: ({ page }) => (page.frozen = true), 9000: render },
    ['ready', 9100],
  ],
  [
    'a runtime with no render, on a page that polls',
    { 100: ({ page }) => (page.runtimeMs = 1), always: ({ load }) => load('api', {}) },
    ['started', 4100],
  ],
  [
    'a runtime with no render, on a machine that misses a beat each second',
    { 100: ({ page }) => (page.runtimeMs = 1), always: ({ page, now }) => (page.frozen = now % 1000 === 500) },
    ['started', 4600],
  ],
  [
    'start-up work in many short pieces',
    {
      100: ({ page }) => (page.runtimeMs = 1),
      always: ({ page, now }) => (page.frozen = now < 9000 && now % 200 > 0),
      9000: render,
    },
    ['ready', 9100],
  ],
  ['a request that never ends', { 100: ({ load }) => load('api'), 500: render }, ['ready', 2500]],
  [
    'an exception in the first render',
    { 500: render, 550: ({ say }) => say('console-error', 'Unhandled exception rendering component: x') },
    ['first-render', 700],
  ],
  ['no sign of .NET', { 0: ({ page }) => (page.blazor = false) }, ['no-app', 3000]],
  ['endless reloads', { always: ({ page }) => page.timeOrigin++ }, ['reload-loop', 550]],
  [
    'a redirect to a sign-in page after the render',
    {
      500: render,
      550: ({ page }) => Object.assign(page, { timeOrigin: 2, url: urlOf('login'), blazor: false, renderMs: null }),
    },
    ['ready', 550],
  ],
  [
    'work that goes on after the render',
    { 500: render, 550: ({ page }) => (page.frozen = true), 800: render },
    ['ready', 900],
  ],
  ['no start', {}, ['timeout']],
])('%s', (_, script, expected) => expect(play(script)).toEqual(expected));

test('with a test of the user’s own, a render is not enough', () => {
  expect(play({ 500: render, 9000: ({ page }) => (page.customMs = 3) }, true)).toEqual(['ready', 9100]);
});
