import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { findProgram } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { startCaddy, startNginx } from '../fixtures/web-servers.js';
import { expect, expectAgreement, expectPass, expectRefusal, test as base } from './harness.js';

const test = base.extend({
  /** Starts nginx or Caddy on a release's sample. */
  real: async ({ work }, use) => {
    const started = [];
    await use(async (program, release, setup) => {
      test.skip(!findProgram(program) || !findProgram('openssl'), `${program} or openssl is not installed`);
      started.push(
        await { nginx: startNginx, caddy: startCaddy }[program]({
          root: join(await realApp(release), 'wwwroot'),
          work,
          ...setup,
        }),
      );
      return started.at(-1);
    });
    await Promise.all(started.map((server) => server.stop()));
  },
});

// .NET 10 over TLS: it depends on the HTTP cache, which a certificate error switches off.
for (const [program, release, tls] of [
  ['nginx', '3.2', false],
  ['nginx', '10', true],
  ['caddy', '8', false],
  ['caddy', '3.2', true],
]) {
  test(`${program} over ${tls ? 'TLS and HTTP/2' : 'HTTP/1.1'}: both visits agree with its access log`, async ({
    real,
    bootlens,
    check,
  }) => {
    const directives = program === 'nginx' ? 'add_header Cache-Control no-cache;' : undefined;
    const server = await real(program, release, { tls, directives });
    const result = await (tls ? bootlens(['check', server.url, '--insecure']) : check(server.url));
    expectPass(result);
    expect(result.deployment.rules).toContainEqual({ rule: 'cache/warm-download', status: 'passed' });
    const log = await server.stop();
    expectAgreement(log, result.deployment.visits);
    expect(result.deployment.visits[1].requests.some(({ wireStatus }) => wireStatus === 304)).toBe(true);
    expect(new Set(log.filter(({ fromBrowser }) => fromBrowser).map(({ protocol }) => protocol))).toEqual(
      new Set([tls ? 'HTTP/2.0' : 'HTTP/1.1']),
    );
  });
}

test('an untrusted certificate needs --insecure', async ({ real, bootlens }) => {
  expectRefusal(await bootlens(['check', (await real('nginx', '3.2', { tls: true })).url]), /ERR_CERT.*add --insecure/);
});

test('--insecure keeps the HTTP cache through a proxy’s tunnel too', async ({ real, bootlens }) => {
  const { port } = new URL((await real('nginx', '10', { tls: true })).url);
  const proxy = createServer((_, response) => response.writeHead(502).end()).on(
    'connect',
    ({ url, headers }, client) => {
      client.on('error', () => client.destroy());
      if (headers['proxy-authorization'] !== `Basic ${btoa('me:secret')}`)
        return client.end(
          'HTTP/1.1 407 Sign in\r\nProxy-Authenticate: Basic realm="office"\r\nContent-Length: 0\r\n\r\n',
        );
      if (url !== `app.test:${port}`) return client.end('HTTP/1.1 502 Unknown\r\n\r\n');
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(connect(Number(port), '127.0.0.1').on('error', () => client.destroy())).pipe(client);
    },
  );
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const env = {
    HTTPS_PROXY: `http://me:secret@127.0.0.1:${proxy.address().port}`,
    https_proxy: '',
    no_proxy: '',
    NO_PROXY: '',
  };
  const result = await bootlens(['check', `https://app.test:${port}/`, '--insecure'], env).finally(() => proxy.close());
  expectPass(result);
  expect(result.deployment.rules).toContainEqual({ rule: 'cache/warm-download', status: 'passed' });
});
