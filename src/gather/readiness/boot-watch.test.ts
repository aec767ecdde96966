import { expect, test } from 'vitest';
import { NATIVE, request, urlOf } from '../../model/evidence/evidence.samples.js';
import { VisitWatch } from './visit-watch.js';

/** Plays a visit on a made-up clock. `script` maps a time to what happens then. Gives the outcome and its time. */
function play(script, ownTest = false, watch = new VisitWatch(urlOf(''), ownTest)) {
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
    const say = (kind, text, url) => watch.onMessage({ kind, text, url, by: 'page' }, now);
    const call = (path, more) =>
      watch.onRequest(path, request(path, { url: `https://api.test/${path}`, fromDotnet: true, ...more }), now);
    (script[now] ?? script.always)?.({ page, load, call, say, now });
    if (!page.frozen) watch.onReport({ ...page, nowMs: now }, now);
    const boot = watch.outcome(now);
    if (boot) return [boot.failure ?? boot.outcome, now];
  }
  return [watch.atDeadline(60_000, 60_000).outcome];
}

const render = ({ page }) => Object.assign(page, { runtimeMs: 1, renderMs: 2, frozen: false });

const asks = ({ call }) => call('orders', { status: null, endMs: null });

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
    ['started', 4150],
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
      550: ({ page }) =>
        Object.assign(page, { timeOrigin: 2, url: urlOf('login'), blazor: false, runtimeMs: null, renderMs: null }),
    },
    ['ready', 3550],
  ],
  [
    'work that goes on after the render',
    { 500: render, 550: ({ page }) => (page.frozen = true), 800: render },
    ['ready', 900],
  ],
  ['a slow answer to .NET', { 450: asks, 500: render, 5000: ({ call }) => call('orders') }, ['ready', 5250]],
  ['a long poll of .NET', { 450: asks, 500: render }, ['ready', 10_500]],
  [
    'a JavaScript call that .NET awaits',
    { 500: render, 550: ({ page }) => (page.awaitedCalls = ['getUser']), 4000: ({ page }) => (page.awaitedCalls = []) },
    ['ready', 4300],
  ],
  [
    'a server that is slow to run OnAfterRender',
    { 500: render, 550: ({ page }) => (page.awaitsCircuit = true), 3000: ({ page }) => (page.awaitsCircuit = false) },
    ['ready', 3000],
  ],
  ['a clock that ticks', { 500: render, always: ({ page, now }) => (page.timerDueMs = now + 1000) }, ['ready', 600]],
  [
    'a timer after a 503',
    { 500: render, 550: ({ call, page }) => (call('orders', { status: 503 }), (page.timerDueMs = 3000)) },
    ['ready', 3250],
  ],
  [
    'an exception that follows an answer',
    {
      500: render,
      550: ({ call, say }) => (
        call('orders', { status: 500 }),
        say('console-error', 'Unhandled exception rendering component: 500')
      ),
    },
    ['ready', 800],
  ],
  ['a page that hangs after its render', { 500: render, 550: ({ page }) => (page.frozen = true) }, ['timeout']],
  [
    'another library that aborts',
    {
      100: ({ say }) => say('page-error', 'RuntimeError: Aborted(WebAssembly.compile failed)', urlOf('pdf.js')),
      9000: render,
    },
    ['ready', 9100],
  ],
  ['an abort from nowhere', { 100: ({ say }) => say('console-error', 'Aborted(OOM)'), 9000: render }, ['ready', 9100]],
  [
    'a runtime that aborts',
    { 500: ({ say }) => say('page-error', 'RuntimeError: Aborted(OOM)', urlOf('_framework/dotnet.native.js')) },
    ['error', 500],
  ],
  ['no start', {}, ['timeout']],
])('%s', (_, script, expected) => expect(play(script)).toEqual(expected));

test('with a test of the user’s own, a render is not enough', () => {
  expect(play({ 500: render, 9000: ({ page }) => (page.customMs = 3) }, true)).toEqual(['ready', 9100]);
});

test('an app that dies of its API before the user’s own test holds has failed, at once', () => {
  const dies = ({ say }) => say('console-error', 'Unhandled exception rendering component: TypeError: Failed to fetch');
  expect(play({ 500: render, 1000: dies }, true)).toEqual(['first-render', 1000]);
});

test('a long poll that outlasted the time to settle is not waited for a second time', () => {
  const watch = new VisitWatch(urlOf(''), false);
  const [, now] = play({ 450: asks, 500: render }, false, watch);
  expect(watch.hasSettled(now, now)).toBe(true);
});

const goesTo =
  (path, answer = {}, shown = { blazor: false }) =>
  ({ page, load }) => {
    load(path, { type: 'document', ...answer });
    if (shown)
      Object.assign(
        page,
        { timeOrigin: page.timeOrigin + 1, url: urlOf(path), runtimeMs: null, renderMs: null },
        shown,
      );
    else page.frozen = true;
  };

test.each([
  ['nowhere', {}, undefined],
  ['to a plain page', { 550: goesTo('login') }, ['login', 200, 'no-app']],
  [
    'through one page to another',
    { 550: goesTo('login'), 2000: goesTo('gone', { status: 404 }) },
    ['gone', 404, 'no-app'],
  ],
  ['to another page of the app', { 550: goesTo('start', {}, {}), 9000: render }, ['start', 200, 'ready']],
  ['to a page of the app that never starts', { 550: goesTo('start', {}, {}) }, ['start', 200, 'timeout']],
  [
    'to a host that does not answer, in a browser that then says nothing',
    { 550: goesTo('login', { status: null, source: 'failed', error: 'refused' }, null) },
    ['login', null, 'unreachable'],
  ],
])('an app that boots, and sends the visitor %s', (_, script, [path, status, end] = []) => {
  const watch = new VisitWatch(urlOf(''), false);
  expect(play({ 500: render, ...script }, false, watch)[0]).toBe('ready');
  const { landing } = watch;
  expect(landing && [landing.url, landing.status, landing.boot.failure ?? landing.boot.outcome]).toEqual(
    end && [urlOf(path), status, end],
  );
});

test('two pages of an app that send the visitor to each other', () => {
  const always = (tools) => (tools.now % 100 ? goesTo(`page-${tools.now}`, {}, {}) : render)(tools);
  expect(play({ always })[0]).toBe('reload-loop');
});

test.each([
  ['did not load', { source: 'failed', status: null }, 'ready'],
  ['loaded', {}, 'first-render'],
])("an app that renders, and then misses a function, where another host's script %s", (_, answer, outcome) => {
  const script = {
    100: ({ load }) => load('chart.js', { url: 'https://cdn.test/chart.js', ...answer }),
    500: render,
    550: ({ say }) => say('console-error', 'Unhandled exception rendering component: Chart is not defined'),
  };
  expect(play(script)[0]).toBe(outcome);
});
