// The sweep, as the server sees it, and --publish.
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { APP_ASSEMBLY, compressed, editBytes, extraFile, inHead, on, withFlippedByte } from '../fixtures/faults.js';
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

test.describe('what the browser has verified', () => {
  const FRAMEWORK = /\/System\.Core\.dll$/;
  const sweptForms = ({ log }, pattern) =>
    log
      .filter(({ url, fromBrowser }) => pattern.test(url) && !fromBrowser)
      .map(({ headers }) => headers['accept-encoding']);
  const fileOf = ({ deployment }) => deployment.files.find(({ url }) => FRAMEWORK.test(url));
  const inBothEncodings = (editGzip) => [compressed(FRAMEWORK, 'br'), compressed(FRAMEWORK, 'gzip', editGzip)];

  test(
    'is not fetched again in that encoding, and gives the evidence of a full sweep',
    { tag: '@core' },
    async ({ check, site }) => {
      const server = await site('3.2', inBothEncodings());
      const result = await check(server.url);
      expectPass(result);
      expect(sweptForms(server, FRAMEWORK)).toEqual(['gzip', 'identity']);
      expect(sweptForms(server, /\/System\.Xml\.dll$/)).toEqual([]);
      // The routes of the app's pages are read from its own assembly.
      expect(sweptForms(server, APP_ASSEMBLY)).toEqual(['br, gzip']);
      expect(fileOf(result).answers.map(({ byBrowser }) => byBrowser)).toEqual([true, undefined, undefined]);

      const evidenceOf = ({ deployment }) =>
        deployment.files.map(({ url, integrity, answers }) => [
          url,
          integrity.outcome,
          answers.map(({ accept, wireBytes, headers, body }) => [
            accept,
            wireBytes,
            headers.etag,
            body?.hashes,
            body?.bytes,
            body?.kind,
          ]),
        ]);
      const alone = evidenceOf(await check(server.url, { browser: false }));
      expect(evidenceOf(result)).toEqual(expect.arrayContaining(alone));
    },
  );

  test('does not hide a stale copy in another encoding', async ({ check, site }) => {
    const result = await check((await site('3.2', inBothEncodings(withFlippedByte))).url);
    expect(result.run.findings[0]).toMatchObject({ severity: 'error', urls: [expect.stringMatching(FRAMEWORK)] });
    expect(fileOf(result).answers.map(({ byBrowser }) => byBrowser)).toEqual([undefined, undefined, undefined]);
  });

  test('does not count for a file that the page loads without its hash', async ({ check, site }) => {
    const unchecked = inHead(
      `<script>{ const real = fetch; window.fetch = (url, init) => real(url, { ...init, integrity: '' }); }</script>`,
    );
    const server = await site('3.2', [unchecked]);
    await check(server.url);
    expect(sweptForms(server, FRAMEWORK)).toEqual(['br, gzip']);
  });

  test('does not count for a file that the browser refused, and that the page then got elsewhere', async ({
    check,
    site,
  }) => {
    const fallBack = inHead(
      `<script>{ const real = fetch; window.fetch = (url, init) => real(url, init).catch(() => real(url + '?spare', init)); }</script>`,
    );
    const damaged = editBytes(FRAMEWORK, (bytes, { request }) =>
      request.url.endsWith('?spare') ? bytes : withFlippedByte(bytes),
    );
    const result = await check((await site('3.2', [fallBack, damaged])).url, { experiments: false });
    expect(result.deployment.visits[0].boot.outcome).toBe('ready');
    expect(fileOf(result).integrity.outcome).toBe('mismatch');
  });
});
