import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { serve } from './serve.js';

const publish = mkdtempSync(join(tmpdir(), 'serve-'));
const files = {
  'secret.txt': 'SECRET',
  'wwwroot/index.html': '<base href="/app/">page',
  'wwwroot/_framework/dotnet.js': 'plain',
  'wwwroot/_framework/dotnet.js.br': 'brotli',
  'wwwroot/_framework/dotnet.js.gz': 'gzip',
  'wwwroot/_framework/Äpp 1.a1b2c3d4e5.wasm': 'assembly',
};
for (const [path, content] of Object.entries(files)) {
  mkdirSync(dirname(join(publish, path)), { recursive: true });
  writeFileSync(join(publish, path), content);
}
symlinkSync(publish, join(publish, 'wwwroot/link'), 'junction');
afterAll(() => rmSync(publish, { recursive: true }));

/** Sends paths exactly as written, which fetch() would not. */
async function client(options) {
  const served = await serve(publish, options);
  onTestFinished(() => served.close());
  return (path, headers) =>
    new Promise((resolve, reject) => {
      const respond = async (response) =>
        resolve({ status: response.statusCode, ...response.headers, body: await text(response) });
      request(served.url, { path, headers }, respond).on('error', reject).end();
    });
}

test('files come with their type, an ETag, and the best sibling', async () => {
  const get = await client();
  const plain = await get('/app/_framework/dotnet.js');
  expect(plain).toMatchObject({ body: 'plain', 'content-type': 'text/javascript', 'cache-control': 'no-cache' });
  expect(await get('/app/_framework/dotnet.js', { 'if-none-match': plain.etag })).toMatchObject({ status: 304 });
  expect(await get('/app/_framework/dotnet.js', { 'accept-encoding': 'gzip, br' })).toMatchObject({
    body: 'brotli',
    'content-encoding': 'br',
  });
  expect(await get('/app/_framework/dotnet.js', { 'accept-encoding': 'gzip, br;q=0' })).toMatchObject({ body: 'gzip' });
  expect(await get(encodeURI('/app/_framework/Äpp 1.a1b2c3d4e5.wasm'))).toMatchObject({
    'content-type': 'application/wasm',
    'cache-control': 'max-age=31536000, immutable',
  });
});

test('routes get the page; missing files and other capitals get a 404', async () => {
  const get = await client();
  expect((await get('/app/users/j.doe', { accept: 'text/html' })).body).toContain('page');
  expect(await get('/')).toMatchObject({ status: 302, location: '/app/' });
  for (const path of ['/app/_framework/gone.wasm', '/app/_framework/DOTNET.js', '/_framework/dotnet.js'])
    expect((await get(path)).status).toBe(404);
});

test('no path leads out of the folder', async () => {
  const get = await client({ base: '/' });
  const part = fc.constantFrom(
    '..',
    '.',
    '%2e%2e',
    '..%2f',
    '%5c..',
    '..\\',
    'link',
    '_framework',
    '',
    '%00',
    '%',
    'C:',
    encodeURI(publish),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(part, { maxLength: 5 }), async (parts) => {
      const { status, body } = await get(`/${parts.join('/')}/secret.txt`);
      expect([status, body]).toEqual([404, expect.not.stringContaining('SECRET')]);
    }),
    { seed: 3, numRuns: 400, examples: [[['link']], [['..%2f']]] },
  );
});

test('a project’s sources are refused, also when given as its wwwroot', async () => {
  mkdirSync(join(publish, 'App/wwwroot'), { recursive: true });
  for (const path of ['App/App.csproj', 'App/wwwroot/index.html']) writeFileSync(join(publish, path), '');
  for (const path of ['App', 'App/wwwroot'])
    await expect(serve(join(publish, path))).rejects.toThrow(/holds a project's sources/);
});
