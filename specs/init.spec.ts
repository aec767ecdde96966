import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { hasSdk, NO_SDK, QUICK_DOTNET } from '../fixtures/built-apps.js';
import { projectRoot } from '../fixtures/cache.js';
import { mustRun } from '../fixtures/process.js';
import { expect, expectRefusal, test } from './harness.js';
import { pack, write } from './projects.js';

test.describe.configure({ timeout: 600_000 });

test('init writes a config and pipelines, whose shell steps run', async ({ bootlens, work, site }) => {
  test.skip(!hasSdk, NO_SDK);
  test.skip(process.platform === 'win32', 'the pipelines run on Linux');
  expectRefusal(await bootlens(['init']), /No Blazor WebAssembly or wasmbrowser project/);
  cpSync(join(projectRoot, 'fixtures/apps/plain'), join(work, 'src/My App'), { recursive: true });
  cpSync(join(projectRoot, 'fixtures/apps/Directory.Build.props'), join(work, 'Directory.Build.props'));
  const git = (...args) =>
    mustRun('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.test', ...args], { cwd: work });
  for (const args of [
    ['init'],
    ['add', '.'],
    ['commit', '-m', 'base'],
    ['update-ref', 'refs/remotes/origin/main', 'HEAD'],
  ])
    await git(...args);

  const production = await site('3.2');
  await bootlens(['init', '--ci', 'github', '--production', production.url]);
  const config = JSON.parse(readFileSync(join(work, 'bootlens.config.json'), 'utf8'));
  expect(config.targets.local).toEqual({ folder: 'src/My App/bin/Release/net10.0/publish' });
  write(work, { 'bootlens.config.json': { ...config, runs: 1, visits: ['cold'] } });
  expect((await bootlens(['init', '--ci', 'azure'])).stdout).toContain('Kept bootlens.config.json');
  expectRefusal(await bootlens(['init']), /exists already/);

  const { env, steps } = parse(readFileSync(join(work, '.github/workflows/bootlens.yml'), 'utf8')).jobs.bootlens;
  const scripts = steps.flatMap(({ run }) => run ?? []);
  const azure = parse(readFileSync(join(work, 'azure-pipelines.bootlens.yml'), 'utf8')).steps.flatMap(
    ({ bash }) => bash ?? [],
  );
  expect(azure.slice(0, -1)).toEqual(scripts.map((script) => `set -e\n${script}`));
  const runner = join(work, '.runner');
  const variables = {
    ...env,
    WORK: runner,
    BASE_BRANCH: 'main',
    BOOTLENS_PACKAGE: await pack(runner),
    GITHUB_STEP_SUMMARY: join(runner, 'summary'),
    npm_config_prefer_offline: 'true',
    ...QUICK_DOTNET,
  };
  for (const script of scripts)
    await mustRun('bash', ['-e', '-c', script], { cwd: work, env: { ...process.env, ...variables } });
  expect(readFileSync(variables.GITHUB_STEP_SUMMARY, 'utf8').match(/bootlens \w+: pass/g)).toEqual([
    'bootlens check: pass',
    'bootlens upgrade: pass',
    'bootlens compare: pass',
  ]);
  expect(readdirSync(join(work, 'bootlens-report')).sort()).toEqual([
    'index.html',
    'junit.xml',
    'run.json',
    'summary.md',
  ]);
});
