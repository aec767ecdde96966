// bootlens as users get it: installed into a project of their own.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { projectRoot } from '../fixtures/cache.js';
import { hasConda, NO_CONDA } from '../fixtures/conda.js';
import { APP_ASSEMBLY, bootCacheOff, missing } from '../fixtures/faults.js';
import { withNewestNpm } from '../fixtures/newest-npm.js';
import { mustRun, npm, start } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { commandLines, samplesIn } from './guides.js';
import { expect, test } from './harness.js';
import { pack, write } from './projects.js';

test.describe.configure({ timeout: 600_000 });

test("npm 12 installs it from a git URL with the guide's command, and it checks a folder", async ({ work }) => {
  test.skip(!existsSync(join(projectRoot, '.git')), 'this is no git clone');
  test.skip(!hasConda, NO_CONDA);
  write(work, { 'package.json': { private: true } });
  const inShell = async (line) => mustRun('sh', ['-c', line], { cwd: work, env: await withNewestNpm() });
  const source = `git+${pathToFileURL(projectRoot)}`;
  await expect(inShell(`npm install ${source}`)).rejects.toThrow(/EALLOWGIT/);

  await inShell(
    commandLines()
      .find((line) => /^npm install .*git\+/.test(line))
      .replace(/git\+\S+/, source),
  );
  expect(await inShell(`npx --no bootlens check "${await realApp('3.2')}"`)).toContain('PASS');
  write(work, { '.npmrc': samplesIn('ini').find((code) => code.includes('allow-git')) });
  await inShell('npm ci --dry-run');
});

test.describe('installed from a tarball', () => {
  // One install serves all of these, in order.
  test.describe.configure({ mode: 'default' });
  let project;
  test.beforeAll(async () => {
    test.setTimeout(600_000);
    project = mkdtempSync(join(tmpdir(), 'project-'));
    write(project, { 'package.json': { private: true } });
    await npm(['install', '--prefer-offline', '--no-audit', await pack(project)], project);
  });
  test.afterAll(() => rmSync(project, { recursive: true, force: true }));

  function playwright(folder, args, env = {}) {
    const own = Object.entries(process.env).filter(([name]) => !/^(PW|TEST_)/.test(name));
    const cli = join(project, 'node_modules/@playwright/test/cli.js');
    return start(process.execPath, [cli, ...args], {
      cwd: join(project, folder),
      env: { ...Object.fromEntries(own), FORCE_COLOR: '0', ...env },
    }).finished;
  }

  test('it checks a folder, ships no sources, and the samples in the docs have the right types', async () => {
    expect(await npm(['exec', '--no', '--', 'bootlens', 'check', await realApp('3.2')], project)).toContain('PASS');
    expect(
      readdirSync(join(project, 'node_modules/bootlens'), { recursive: true }).filter((path) =>
        /^src|\.(test|samples|spec)\./.test(path),
      ),
    ).toEqual([]);
    const samples = Object.fromEntries([
      ...samplesIn('ts').map((code, index) => [`samples/${index}.mts`, code]),
      ...samplesIn('js').map((code, index) => [`samples/js-${index}.mjs`, code]),
    ]);
    expect(Object.keys(samples).length).toBeGreaterThan(4);
    write(project, samples);
    const flags = [
      '--noEmit',
      '--strict',
      '--allowJs',
      '--checkJs',
      '--module',
      'nodenext',
      '--typeRoots',
      join(projectRoot, 'node_modules/@types'),
      '--types',
      'node',
    ];
    await mustRun(
      process.execPath,
      [join(projectRoot, 'node_modules/typescript/bin/tsc'), ...flags, ...Object.keys(samples)],
      { cwd: project },
    );
  });

  test('the example passes from CommonJS with no config, and fails from ESM naming the files', async ({ site }) => {
    const example = samplesIn('ts').find((code) => code.includes('returning visitors download nothing twice'));
    const against = ({ url }) => example.replaceAll('https://staging.example/', url);
    write(project, {
      'cjs/a.spec.ts': against(await site('3.2')),
      'cjs/package.json': {},
      'esm/a.spec.ts': against(await site('3.2', [bootCacheOff])),
      'esm/package.json': { type: 'module' },
    });
    expect(await playwright('cjs', ['test'])).toMatchObject({ code: 0, stdout: expect.stringContaining('1 passed') });
    const { code, stdout } = await playwright('esm', ['test', '--reporter=list,bootlens/reporter']);
    expect(stdout).toMatch(/cache\/warm-revalidation \(cache-disabled\)[^]*Microsoft\.AspNetCore\.Components\.dll/);
    expect(stdout).toMatch(/attachment #\d: bootlens-visits|bootlens-report/);
    expect(code).toBe(1);
    expect(JSON.parse(readFileSync(join(project, 'esm/bootlens-report/run.json'), 'utf8')).findings[0].rule).toBe(
      'cache/warm-revalidation',
    );
  });

  test("a route whose script is missing fails that route's test, and no other", async ({ site }) => {
    const lostScript = (reply, { request }) =>
      void (request.url === '/reports' && (reply.body = `${reply.body}<script src="lost.js"></script>`));
    const { url } = await site('3.2', [lostScript]);
    const config = { targets: { shop: { url, routes: ['orders', 'reports'] } } };
    write(project, {
      'routes/all.spec.mjs': `import { defineTests } from 'bootlens/playwright';\ndefineTests(${JSON.stringify(config)});`,
      'routes/package.json': {},
    });
    const { specs } = JSON.parse((await playwright('routes', ['test', '--reporter=json'])).stdout).suites[0].suites[0];
    expect(specs.map(({ title, ok }) => [title, ok])).toEqual([
      ['shop', true],
      ['shop › route orders', true],
      ['shop › route reports', false],
    ]);
  });

  test('three shards, merged, give the findings of one run', async ({ site, bootlens, work }) => {
    const broken = await site('3.2', [missing(APP_ASSEMBLY)]);
    const config = {
      baseline: 'main',
      host: 'nginx',
      runs: 1,
      visits: ['cold'],
      targets: { main: await realApp('3.2'), branch: { url: broken.url } },
    };
    const routed = { targets: { routed: { folder: await realApp('3.2'), host: 'nginx', routes: ['orders'] } } };
    const calls = [config, routed].map((each) => `defineTests(${JSON.stringify(each)});`).join('\n');
    write(project, {
      'shards/all.spec.mjs': `import { defineTests } from 'bootlens/playwright';\n${calls}`,
      'shards/package.json': {},
    });
    const shards = [1, 2, 3].map((shard) =>
      playwright('shards', ['test', `--shard=${shard}/3`, '--reporter=blob', `--output=out-${shard}`], {
        PLAYWRIGHT_BLOB_OUTPUT_FILE: `blobs/${shard}.zip`,
      }),
    );
    expect((await Promise.all(shards)).map(({ code }) => code)).toContain(1);
    await playwright('shards', ['merge-reports', '--reporter=bootlens/reporter', 'blobs']);
    const merged = JSON.parse(readFileSync(join(project, 'shards/bootlens-report/run.json'), 'utf8'));

    write(work, { 'bootlens.config.json': { ...config, targets: { ...config.targets, ...routed.targets } } });
    const { run, speed } = await bootlens(['check']);
    const summary = ({ findings }) =>
      findings
        .map(({ deployment, severity, rule, cause, urls }) =>
          [deployment, severity, rule, cause, urls.map((url) => new URL(url).pathname)].join(' '),
        )
        .sort();
    expect(summary(merged)).toEqual(summary({ findings: [...run.findings, ...speed] }));
    expect(summary(merged)).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^branch error integrity/),
        expect.stringMatching(/^routed error boot\/deep-link/),
      ]),
    );
    expect(merged.differences).toMatchObject([{ baseline: 'main', candidate: 'branch' }]);
  });
});
