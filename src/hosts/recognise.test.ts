import { expect, test } from 'vitest';
import { recogniseHost } from './recognise.js';

const IIS = 'Microsoft-IIS/10.0';
const PAGES = { 'access-control-allow-origin': '*', 'referrer-policy': 'strict-origin-when-cross-origin' };

test.each([
  ['iis', { server: IIS, etag: '"80a3f5c1d2e3d41:0"' }, 'blazor-wasm'],
  ['aspnet', { server: IIS, etag: '"1d9abc0de123456"' }, 'blazor-wasm'],
  ['aspnet', { server: IIS }, 'blazor-web'],
  ['cloudflare', { server: 'cloudflare' }, 'blazor-wasm'],
  ['cloudflare-pages', { server: 'cloudflare', ...PAGES }, 'blazor-wasm'],
  ['caddy', { server: 'Caddy' }, 'blazor-wasm'],
])('the host is %s for %j', (host, headers, kind) => {
  const files = [{ kind: 'page', answers: [{ headers }] }];
  expect(recogniseHost({ url: 'https://app.example/', app: { kind }, visits: [], files })).toBe(host);
});
