import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { upgrade } from 'bootlens';
import { builtApp, hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import {
  basicAuth,
  bootCacheOff,
  editText,
  missing,
  noWorker,
  on,
  page,
  setHeaders,
  startedWith,
} from '../fixtures/faults.js';
import { hostPage, realApp } from '../fixtures/real-apps.js';
import {
  expect,
  expectOnlyError,
  expectPass,
  expectRefusal,
  fileNames,
  logDuring,
  logLines,
  test,
  warningsOf,
} from './harness.js';

const FOR_A_DAY = { 'cache-control': 'max-age=86400' };
const afterOf = ({ run }) => run.deployments[1];
const upgradeFindings = (run) =>
  run.findings.filter(({ rule }) => rule.startsWith('upgrade/')).map(({ rule, cause }) => `${rule} ${cause}`);

/** Notes what the page itself says that it runs, on each visit. */
function reader() {
  const shown = [];
  const journey = async (tab) =>
    shown.push(`${await tab.locator('#assembly').innerText()} ${await tab.locator('#script:not(:empty)').innerText()}`);
  return { shown, journey };
}

test.describe('two builds of our own app', () => {
  test.skip(!hasSdk, NO_SDK);
  const builds = (release) => Promise.all([1, 2].map((build) => builtApp('pwa', release, build)));

  test('URL to URL: a healthy update downloads only what changed, and the old entry is purged', async ({ site }) => {
    const [old, next] = await Promise.all(
      (await builds(9)).map((app) => site(app, [noWorker, missing(/service-worker/)])),
    );
    const { shown, journey } = reader();
    const run = await upgrade(old.url, next.url, { journey });
    expect([run.verdict, upgradeFindings(run)]).toEqual(['pass', []]);
    expect(shown).toEqual(['build-1 build-1', 'build-2 build-2', 'build-2 build-2']);
    const { visits, upgrade: story } = run.deployments[1];
    const downloads = logLines(logDuring(next.log, visits, visits[1])).filter((line) => line.startsWith('200'));
    expect(downloads).toEqual([
      '200 /_content/Widgets/widgets.js',
      expect.stringMatching(/\/App\.\w+\.wasm$/),
      '200 /_framework/blazor.boot.json',
    ]);
    expect(story).toMatchObject({ newAfterVisits: 1, staleSeconds: 0, redownloaded: [] });
    expect(
      story.returns[0].files
        .filter(({ ran }) => ran === 'new')
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['_content/Widgets/widgets.js', '_framework/App.wasm', '_framework/blazor.boot.json']);
    expect(story.changedBytes).toBeGreaterThan(5000);
    expect(story.downloadedBytes - story.changedBytes).toBeLessThan(5000);
    const appKeys = ([{ keys }]) => keys.filter((key) => key.includes('/App.'));
    expect(appKeys(visits[1].cacheStorage)).toEqual(appKeys(visits[0].cacheStorage));
    expect(appKeys(story.cacheBefore)).not.toEqual(appKeys(visits[1].cacheStorage));
  });

  test('URL to folder: a cached library script with a new assembly is stale', async ({ site, copy }) => {
    const [first, second] = await builds(8);
    const old = await site(first, [noWorker, setHeaders(/widgets\.js$/, FOR_A_DAY)]);
    const root = await copy(second);
    for (const name of ['index.html.br', 'index.html.gz', 'service-worker-assets.js'])
      rmSync(join(root, name), { force: true });
    writeFileSync(join(root, 'index.html'), await (await fetch(old.url)).text());
    const { shown, journey } = reader();
    const run = await upgrade(old.url, root, { journey });
    expect(shown.slice(1, 3)).toEqual(['build-2 build-2', 'build-2 build-1']);
    expect(run.findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      {
        rule: 'upgrade/stale',
        cause: 'cached-file',
        urls: [expect.stringMatching(/widgets\.js$/)],
        evidence: [{ seen: expect.stringContaining('max-age=86400') }],
        fix: expect.stringContaining('does not rescue'),
      },
    ]);
    expect(run.deployments[1].upgrade).toMatchObject({
      returns: [{ build: 'mixed' }, {}, {}],
      newAfterVisits: null,
      staleSeconds: 86400,
    });
  });

  test('folder to folder: a PWA is old on the first return and new on the second', { tag: '@core' }, async () => {
    const { shown, journey } = reader();
    const run = await upgrade(...(await builds(10)), { journey });
    expect(run.findings).toEqual([]);
    expect(shown.slice(2)).toEqual(['build-1 build-1', 'build-2 build-2']);
    const { visits, upgrade: story } = run.deployments[1];
    expect(story).toMatchObject({ returns: [{ build: 'old' }, { build: 'new' }], newAfterVisits: 2 });
    expect(
      visits.slice(1).map(({ workers }) => workers.find(({ id }) => id !== story.worker.id).states.at(-1)),
    ).toEqual(['installed', 'activated']);
  });

  test('a PWA whose asset list is cached is stuck', async ({ site }) => {
    // Registered as the templates before .NET 10 do; the list has the page's hash, so the page is left out of it.
    const faults = [
      editText(/^index\.html$/, (html) => html.replace(", { updateViaCache: 'none' }", '')),
      editText(/^service-worker\.js$/, (script) =>
        script.replace('integrity: hash', "integrity: url === 'index.html' ? '' : hash"),
      ),
      setHeaders(/service-worker-assets/, FOR_A_DAY),
    ];
    const [old, next] = await Promise.all((await builds(9)).map((app) => site(app, faults)));
    const { shown, journey } = reader();
    const run = await upgrade(old.url, next.url, { journey, ignore: ['index.html'] });
    expect(shown.slice(1)).toEqual(['build-2 build-2', ...Array(3).fill('build-1 build-1')]);
    expect(upgradeFindings(run)).toEqual(['upgrade/worker-stuck cached-asset-list']);
    expect(run.verdict).toBe('fail');
  });

  test('a file that the new host breaks off on is not checked, and not called lost', async ({ site }) => {
    const breaksOff = on(/Reports\./, (_, { response }) => (response.destroy(), 'handled'));
    const [old] = await builds(9);
    let deployed = false;
    const server = await site(old, [noWorker, (reply, asked) => (deployed ? breaksOff(reply, asked) : undefined)]);
    const run = await upgrade(
      server.url,
      { deploy: 'exit 0' },
      { onProgress: ({ step }) => (deployed ||= step === 'deploy') },
    );
    expect(run.deployments[1].rules.find(({ rule }) => rule === 'upgrade/open-tab')).toMatchObject({
      status: 'not-checked',
      reason: expect.stringMatching(/Reports.*other side closed/),
    });
  });

  test('a lazy assembly that the deploy removed is found, and so is the cache of the older release', async ({
    site,
    bootlens,
  }) => {
    const [old, next] = await Promise.all(
      [9, 10].map(async (release) => site(await builtApp('pwa', release), [noWorker, missing(/service-worker/)])),
    );
    const result = await bootlens(['upgrade', old.url, next.url]);
    expectPass(result);
    const [lost] = result.run.findings.find(({ rule }) => rule === 'upgrade/open-tab').urls;
    expect(lost).toMatch(/\/Reports\.\w+\.wasm$/);
    expect(next.log.find(({ url }) => lost.endsWith(url)).status).toBe(404);
    expect(warningsOf(result)).toEqual(expect.arrayContaining(['upgrade/not-purged older-cache']));
  });
});

test('--deploy: a cached dotnet.js across a runtime change fails', async ({ site, bootlens }) => {
  const [next, deploy] = [await realApp('9'), `node -e "fetch(process.argv[1])" `];
  const server = await site('8', [
    setHeaders(/\/dotnet\.js$/, FOR_A_DAY),
    (_, { path }) => void (path === 'go.deploy' && server.deploy(next)),
  ]);
  const result = await bootlens(['upgrade', server.url, '--deploy', `${deploy}${server.url}go.deploy`]);
  expect(fileNames(expectOnlyError(result, 'upgrade/failed cached-file'))).toEqual(['dotnet.js']);
  const { visits } = afterOf(result);
  expect(visits.map(({ boot }) => boot.outcome).slice(0, 2)).toEqual(['ready', 'failed']);
  expect(
    logLines(logDuring(server.log, visits, visits[1])).filter((line) => /dotnet\.js|boot\.json/.test(line)),
  ).toEqual(['200 /_framework/blazor.boot.json']);
  expect(readFileSync(join(result.out, 'index.html'), 'utf8')).toContain('Cache-Control: max-age=86400; 24 hours');
});

test('a preset models a site that has been live for a while, also for a rollback', async ({ bootlens }) => {
  const result = await bootlens(['upgrade', await realApp('5'), await realApp('3.2'), '--host', 'nginx']);
  const finding = expectOnlyError(result, 'upgrade/failed cached-file', [/blazor\.webassembly\.js$/]);
  expect(finding.evidence.at(-1).seen).toMatch(/no Cache-Control, Last-Modified: .* for 3 days/);
});

test('the proxy follows a redirect to a base path, and keeps credentials to itself', async ({
  site,
  bootlens,
  copy,
}) => {
  const head = '<base href="/app/">';
  const toBase = (reply, { request }) =>
    void (
      request.url === '/' &&
      Object.assign(reply, { status: 301, headers: { location: `http://${request.headers.host}/app/` } })
    );
  const old = await site('3.2', [page({ head }), toBase, basicAuth('ci:secret')], '/app/');
  const root = await copy('3.2');
  expectRefusal(
    await bootlens(['upgrade', old.origin, root, '--basic-auth', 'ci:secret']),
    /publish both with the same base/,
  );
  writeFileSync(join(root, 'index.html'), hostPage({ head }));
  const result = await bootlens(['upgrade', old.origin, root, '--basic-auth', 'ci:secret']);
  expectPass(result);
  expect(afterOf(result).visits[1].requests.filter(({ url }) => url.endsWith('.dll'))).toEqual([]);
  expect(result.stdout).toContain('this deploy tested nothing new');
});

test('a site that went live a moment ago, with no Cache-Control, is a warning', async ({ site, bootlens }) => {
  const justNow = (reply) =>
    void Object.assign(reply.headers, { 'cache-control': undefined, 'last-modified': new Date().toUTCString() });
  const old = await site('3.2', [justNow]);
  const next = await site('3.2', [editText(/^index\.html$/, (html) => html.replace('Loading', 'One moment'))]);
  const result = await bootlens(['upgrade', old.url, next.url]);
  expectPass(result);
  expect(result.run.findings.filter(({ rule }) => rule.startsWith('upgrade/'))).toMatchObject([
    { rule: 'upgrade/stale', cause: 'heuristic', severity: 'warning', urls: [afterOf(result).url] },
  ]);
});

test('a deploy that moves the binaries has them all downloaded again', async ({ site, bootlens }) => {
  const versioned = (version) => [
    startedWith(`{ loadBootResource: (type, name, uri) => (type === 'assembly' ? uri + '?v=${version}' : undefined) }`),
    bootCacheOff,
  ];
  const [old, next] = await Promise.all([1, 2].map((version) => site('3.2', versioned(version))));
  const result = await bootlens(['upgrade', old.url, next.url]);
  const { visits } = afterOf(result);
  const downloads = logLines(logDuring(next.log, visits, visits[1])).filter((line) => /^200 .*dll/.test(line));
  expect(result.run.findings.find(({ rule }) => rule === 'upgrade/redownload').urls).toHaveLength(downloads.length);
  expect(downloads).toHaveLength(52);
});
