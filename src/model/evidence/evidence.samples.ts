// Plain evidence of a small healthy .NET 9 app, for tests to bend.
import { createHash } from 'node:crypto';

const ORIGIN = 'https://app.test';
export const urlOf = (path) => `${ORIGIN}/${path}`;
export const sha = (text) => `sha256-${createHash('sha256').update(text).digest('base64')}`;

export const APP = '_framework/App.a1b2c3d4e5.wasm';
export const NATIVE = '_framework/dotnet.native.f6g7h8i9j0.wasm';
export const RUNTIME = '_framework/dotnet.runtime.k1l2m3n4o5.js';
export const LOADER = '_framework/blazor.webassembly.js';

const typeOf = (path) =>
  path.endsWith('.wasm')
    ? 'application/wasm'
    : path.endsWith('.js')
      ? 'text/javascript'
      : path
        ? 'application/octet-stream'
        : 'text/html';
export const headersOf = (path, more = {}) => ({
  'content-type': typeOf(path),
  'cache-control': 'no-cache',
  etag: '"1"',
  ...more,
});

export const request = (path, more = {}) => ({
  url: urlOf(path),
  method: 'GET',
  type: path === '' ? 'document' : path.endsWith('.js') ? 'script' : 'fetch',
  by: 'page',
  source: 'network',
  status: 200,
  wireStatus: 200,
  transferBytes: 600,
  decodedBytes: 500,
  startMs: 0,
  responseMs: 5,
  endMs: 10,
  requestHeaders: {},
  responseHeaders: headersOf(path),
  ...more,
});

export const revalidated = (path, more = {}) =>
  request(path, { source: 'revalidated', wireStatus: 304, transferBytes: 100, ...more });

export const answer = (path, more = {}, body = {}) => ({
  accept: 'br',
  status: 200,
  headers: headersOf(path),
  wireBytes: 500,
  body: {
    bytes: 500,
    hashes: [sha(path)],
    kind: path.endsWith('.wasm') ? 'wasm' : path ? 'text' : 'html',
    complete: path.endsWith('.wasm') || null,
    ...body,
  },
  ...more,
});

export function file(path, kind, more = {}) {
  const name = path.replace(/\.\w{10}(\.\w+)$/, '$1') || 'index.html';
  const claims = path && name !== path ? [{ by: 'manifest', hash: sha(path), enforced: !path.endsWith('.js') }] : [];
  const integrity = {
    outcome: claims.length > 0 ? 'verified' : 'no-hash',
    enforced: claims.some(({ enforced }) => enforced),
  };
  return {
    url: urlOf(path),
    name,
    kind,
    group: 'app',
    need: 'boot',
    claims,
    versioned: claims.length > 0,
    answers: [answer(path)],
    integrity,
    ...more,
  };
}

export function visit(kind, requests, more = {}) {
  const hashes = Object.fromEntries([APP, NATIVE].map((path) => [`${urlOf(path)}.${sha(path)}`, sha(path)]));
  return {
    kind,
    profile: 'none',
    url: urlOf(''),
    finalUrl: urlOf(''),
    startedAt: '2026-01-01T00:00:00.000Z',
    boot: { outcome: 'ready', readyMs: 900, runtimeMs: 700 },
    document: {
      title: 'App',
      baseUri: urlOf(''),
      secureContext: true,
      crossOriginIsolated: false,
      blazor: true,
      runtimeVersion: '9.0.1',
      environment: null,
      circuit: null,
    },
    browser: 'Chrome/156.0',
    screen: { errorBar: false, errorBoundary: false },
    requests,
    cacheStorage: [{ name: 'dotnet-resources-/', keys: Object.keys(hashes), hashes }],
    messages: [],
    issues: [],
    interop: [],
    workers: [],
    ...more,
  };
}

export const failedBoot = (more = {}) => ({
  outcome: 'failed',
  readyMs: null,
  runtimeMs: null,
  failure: 'error',
  reason: 'Failed to start platform',
  ...more,
});

export const healthySite = () => ({
  name: 'app',
  url: urlOf(''),
  probes: [],
  app: { kind: 'blazor-wasm', release: '9', renderModes: ['webassembly'], environment: 'Production', pwa: false },
  markup: {
    url: urlOf(''),
    title: 'App',
    baseHref: '/',
    baseUrl: urlOf(''),
    references: [{ role: 'script', written: LOADER, url: urlOf(LOADER), module: false, beforeBase: false }],
    importMap: { imports: {}, integrity: {} },
    renderModes: [],
    hasPasswordField: false,
    placeholders: [],
    customLoading: false,
  },
  manifest: {
    status: 'read',
    url: urlOf('_framework/blazor.boot.json'),
    release: '9',
    mainAssembly: 'App',
    bootCache: 'cache-storage',
    cacheName: 'dotnet-resources-/',
    unenforced: null,
    environment: null,
    threads: false,
  },
  files: [
    file('', 'page'),
    file(LOADER, 'loader'),
    file(RUNTIME, 'runtime-script'),
    file(NATIVE, 'native'),
    file(APP, 'assembly'),
  ],
  visits: [
    visit(
      'cold',
      ['', LOADER, RUNTIME, NATIVE, APP].map((path) => request(path)),
    ),
    visit('warm', [
      revalidated(''),
      revalidated(LOADER),
      request(RUNTIME, { source: 'http-cache', wireStatus: null, transferBytes: 0 }),
    ]),
  ],
});
