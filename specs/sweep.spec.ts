// The sweep, as the server sees it, and --publish.
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { APP_ASSEMBLY, extraFile, on } from '../fixtures/faults.js';
import { realApp } from '../fixtures/real-apps.js';
import { expect, expectOnlyError, expectPass, test } from './harness.js';

test('--publish holds the live site against the published files', async ({ bootlens, site, copy }) => {
  const root = await copy('9');
  const { url } = await site('9', [extraFile(/^settings\.json$/, '{"api":"old"}', 'application/json')]);
  const againstPublished = () => bootlens(['check', url, '--publish', 'publish', '--no-browser']);
  writeFileSync(join(root, 'web.config'), 'not served');
  expectPass(await againstPublished());
  writeFileSync(join(root, 'settings.json'), '{"api":"new"}');
  expectOnlyError(await againstPublished(), 'integrity/publish-drift changed', [/settings\.json$/]);
  renameSync(join(root, 'settings.json'), join(root, 'logo.svg'));
  expectOnlyError(await againstPublished(), 'integrity/publish-drift missing', [/logo\.svg$/]);
  rmSync(join(root, 'logo.svg'));
  expectOnlyError(
    await bootlens(['check', url, '--publish', await realApp('10'), '--no-browser']),
    'integrity/publish-drift extra',
  );
});

test(
  'the sweep alone verifies every release, gently, and says what it left out',
  { tag: '@core' },
  async ({ check, site }) => {
    let [open, most] = [0, 0];
    const counting = (_, { response }) => {
      most = Math.max(most, ++open);
      response.on('close', () => open--);
    };
    const servers = await Promise.all(
      ['3.2', '5', '6', '7', '8', '9', '10'].map((release) => site(release, [counting])),
    );
    const result = await check(
      servers.map(({ url }) => url),
      { browser: false },
    );
    expectPass(result);
    expect(result.stdout).toContain('boot, caching and routes were not checked');
    expect(result.run.deployments.map(({ app }) => app.release)).toEqual(['3.2', '5', '6', '7', '8', '9', '10']);
    for (const [index, { files, rules }] of result.run.deployments.entries()) {
      expect(files.filter(({ integrity }) => integrity.outcome === 'verified').length).toBeGreaterThan(50);
      expect(rules).toContainEqual(expect.objectContaining({ rule: 'boot/failed', status: 'not-checked' }));
      // This host never compresses, so one request tells all there is.
      expect(servers[index].log.filter(({ url }) => APP_ASSEMBLY.test(url)).map(({ method }) => method)).toEqual([
        'GET',
      ]);
    }
    expect(most).toBeLessThanOrEqual(6);
  },
);

test('the sweep backs off on 429', async ({ check, site }) => {
  let refusals = 2;
  const server = await site('3.2', [
    on(
      APP_ASSEMBLY,
      (reply) => void (refusals-- > 0 && Object.assign(reply, { status: 429, headers: { 'retry-after': '1' } })),
    ),
  ]);
  expectPass(await check(server.url, { browser: false }));
  const [first, second, third] = server.log.filter(({ url }) => APP_ASSEMBLY.test(url));
  expect([first.status, second.status, third.status]).toEqual([429, 429, 200]);
  expect(second.at - first.at).toBeGreaterThanOrEqual(1000);
});
