// This code is sent into the page as source text, so it can use nothing from outside but its arguments.
import type { Meter } from '../meter/meter.js';
import type { Bag, Fn, Hooks } from './hooks.js';
import type { watchInterop } from './interop.js';
import type { ProbeReport } from './report.js';
import type { watchWebView } from './web-view.js';

export interface ProbeSetup {
  binding: string;
  runtimeReadyLine: string;
  runtimeKeptKey: string;
  selector: string | null;
  /** The app is in a frame, so the probe runs in frames, and not in the top document. */
  inFrames: boolean;
}

export function probe(
  setup: ProbeSetup,
  hooks: Hooks,
  interop: typeof watchInterop,
  expression: (() => unknown) | null,
  webView: typeof watchWebView | null,
  startMeter: (() => Meter) | null,
): void {
  const { onSet, around, wrap, dig } = hooks;
  const scope = window as unknown as Bag;
  const send = scope[setup.binding] as ((json: string) => void) | undefined;
  if ((window !== window.top) !== setup.inFrames || !send || location.protocol === 'about:') return;

  const state: Omit<
    ProbeReport,
    | 'timeOrigin'
    | 'nowMs'
    | 'awaitsCircuit'
    | 'url'
    | 'baseUri'
    | 'title'
    | 'parsed'
    | 'secureContext'
    | 'crossOriginIsolated'
  > = {
    environment: null,
    runtimeKept: false,
    circuit: null,
    circuitMs: null,
    interop: [],
    blazor: false,
    runtimeVersion: null,
    runtimeMs: null,
    renderMs: null,
    lastRenderMs: null,
    timerDueMs: null,
    customMs: null,
    customInvalid: false,
    busy: 0,
    fetches: [],
  };
  const { stringify } = JSON;
  const now = performance.now.bind(performance);

  const meter = startMeter?.();
  const calls = interop(hooks, (failure) => state.interop.length < 50 && state.interop.push(failure));

  // No answer can reach the page between two things that no microtask separates.
  let justFetched: ProbeReport['fetches'] = [];

  function report(): void {
    const page = {
      timeOrigin: performance.timeOrigin,
      nowMs: now(),
      url: location.href,
      baseUri: document.baseURI,
      title: document.title,
    };
    const context = { parsed: document.readyState !== 'loading', secureContext: isSecureContext, crossOriginIsolated };
    send?.(stringify({ ...state, ...calls.inFlight(), ...page, ...context, meter: meter?.() } satisfies ProbeReport));
    state.fetches = [];
    state.interop = [];
  }

  function mark(moment: 'runtimeMs' | 'renderMs' | 'circuitMs' | 'customMs'): void {
    if (state[moment] !== null) return;
    state[moment] = now();
    meter?.(moment === (setup.selector === null ? 'renderMs' : 'customMs'));
    report();
  }

  function lookForRuntime(): void {
    const api: unknown = typeof scope.getDotnetRuntime === 'function' ? (scope.getDotnetRuntime as Fn)(0) : undefined;
    const version = dig(api, 'runtimeBuildInfo', 'productVersion');
    if (typeof version === 'string') state.runtimeVersion = version;
    const getConfig = dig(api, 'getConfig');
    const environment =
      typeof getConfig === 'function' ? dig((getConfig as Fn)(), 'applicationEnvironment') : undefined;
    if (typeof environment === 'string') state.environment = environment;
    // .NET 9 sets the ready flag in debug builds only. But it shows its API only once all files are in, which says as
    // much.
    const up =
      dig(api, 'INTERNAL', 'mono_wasm_runtime_is_ready') ??
      dig(api, 'INTERNAL', 'runtimeHelpers', 'mono_wasm_runtime_is_ready');
    if (up || state.runtimeVersion?.startsWith('9.') || dig(scope.Blazor, 'runtime', 'getConfig')) mark('runtimeMs');
  }

  function customHolds(): boolean {
    let isSelector = true;
    try {
      if (document.querySelector(setup.selector ?? '')) return true;
    } catch {
      isSelector = false;
    }
    state.customInvalid = !isSelector && !expression;
    // A text can be both: `window.ready` is a valid selector, and `[id="x"]` a valid assignment. Only a dotted name
    // runs as both.
    const isPath = /^[\w$]+(\.[\w$]+)*$/.test(setup.selector ?? '');
    if (isSelector && !isPath) return false;
    try {
      const value = expression?.();
      // An element with an id is also a global, which must not satisfy a selector of the same spelling.
      return (
        !!value &&
        !(value instanceof Promise) &&
        !(isSelector && !setup.selector?.includes('.') && value instanceof Element)
      );
    } catch {
      return false;
    }
  }

  onSet(window, 'Blazor', (blazor) => {
    const internal = dig(blazor, '_internal');
    state.blazor ||= internal !== undefined;
    // .NET 11 has a second renderer, which an app can opt into.
    for (const name of ['renderBatch', 'renderBatchOutOfProcess'])
      onSet(internal, name, (renderBatch) =>
        around(renderBatch, (call) => {
          if (state.renderMs === null) lookForRuntime();
          mark('runtimeMs');
          const result = call();
          state.lastRenderMs = now();
          if (state.renderMs === null)
            state.fetches.push(...justFetched.map((each) => ({ ...each, withRender: true })));
          mark('renderMs');
          return result;
        }),
      );
    return blazor;
  });

  let isRenderDue = false;
  const expectRender = (isDue: boolean) => {
    state.busy += Number(isDue) - Number(isRenderDue);
    isRenderDue = isDue;
  };
  webView?.(hooks, {
    onStarted: () => mark('runtimeMs'),
    onRootComponent: () => expectRender(state.renderMs === null),
    onRendered() {
      expectRender(false);
      state.lastRenderMs = now();
      calls.catchUpWithServer();
      mark('renderMs');
    },
    onStopped: () => (expectRender(false), calls.abandon()),
  });

  wrap(console, 'debug', (call, args) => {
    if (args[0] === setup.runtimeReadyLine) mark('runtimeMs');
    return call();
  });

  // A circuit has rendered when the page acknowledges a batch.
  function lookForRender(data: unknown, transport: 'websocket' | 'long-polling'): void {
    if (!state.blazor || !(data instanceof ArrayBuffer || data instanceof Uint8Array)) return;
    // SignalR joins messages that are sent together, so this one need not be the first.
    if (!new TextDecoder().decode(data.slice(0, 4096)).includes('OnRenderCompleted')) return;
    state.circuit ??= transport;
    calls.catchUpWithServer();
    mark('circuitMs');
  }
  wrap(WebSocket.prototype, 'send', (call, [data]) => (lookForRender(data, 'websocket'), call()));

  wrap(Storage.prototype, 'setItem', (call, [key]) => {
    state.runtimeKept ||= typeof key === 'string' && key.startsWith(setup.runtimeKeptKey);
    return call();
  });

  // The runtime keeps one browser timer, for the earliest of .NET's. Shorter ones than this only pump its work queue.
  wrap(window, 'setTimeout', (call, [, ms]) => {
    if (state.runtimeMs !== null && Number(ms) >= 50 && new Error().stack?.includes('wasm-function'))
      state.timerDueMs = now() + Number(ms);
    return call();
  });

  wrap(window, 'fetch', (call, [input, init]) => {
    lookForRender(dig(init, 'body'), 'long-polling');
    const option = (name: string) => dig(init, name) ?? dig(input, name);
    const url = input instanceof Request ? input.url : String(input);
    if (URL.canParse(url, document.baseURI)) {
      const [integrity, cache] = [option('integrity'), option('cache')];
      const fetched = {
        url: new URL(url, document.baseURI).href,
        integrity: typeof integrity === 'string' ? integrity : '',
        cache: typeof cache === 'string' ? cache : 'default',
        withPrevious: justFetched.length > 0,
      };
      state.fetches.push(fetched);
      if (justFetched.push(fetched) === 1) queueMicrotask(() => (justFetched = []));
      // With an integrity value, fetch() gives an answer only once all of its body has proved to have that hash.
      if (fetched.integrity)
        return (call() as Promise<Response>).then((answer) => (state.fetches.push({ ...fetched, held: true }), answer));
    }
    return call();
  });

  // The loader does not await its cache writes, so they can trail the first render.
  const counted = (call: () => unknown) => {
    const result = call() as Promise<unknown>;
    state.busy++;
    return result.finally(() => state.busy--);
  };
  for (const name of ['put', 'match', 'delete', 'keys']) wrap(dig(window, 'Cache', 'prototype'), name, counted);
  for (const name of ['compile', 'instantiate', 'compileStreaming', 'instantiateStreaming'])
    wrap(WebAssembly, name, (call) => ((state.wasm = true), counted(call)));
  wrap(Response.prototype, 'arrayBuffer', (call, _, self) =>
    /_framework\/|\.(wasm|dll|dat|blat|pdb)\b/.test((self as Response).url) ? counted(call) : call(),
  );

  wrap(dig(window, 'ServiceWorkerContainer', 'prototype'), 'register', (call) =>
    counted(call).catch((error: unknown) => {
      state.workerError = String(error);
      throw error;
    }),
  );

  // The browser keeps 250 resource timings by default, and one boot can load more files than that.
  performance.setResourceTimingBufferSize(10_000);

  const looking = setInterval(() => {
    if (state.runtimeMs === null) lookForRuntime();
    if (setup.selector !== null && state.customMs === null && customHolds()) mark('customMs');
    if (state.runtimeMs !== null && (setup.selector === null || state.customMs !== null)) clearInterval(looking);
  }, 10);
  // The regular report is also a heartbeat. A busy main thread sends none, so it is never taken for a quiet one.
  setInterval(report, 50);
  addEventListener('pagehide', report);
  report();
}
