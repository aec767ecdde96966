// The shell steps of the pipelines that init writes, run as a runner would run them.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'yaml';
import { hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { projectRoot } from '../fixtures/cache.js';
import { hasConda, NO_CONDA } from '../fixtures/conda.js';
import { APP_ASSEMBLY, missing } from '../fixtures/faults.js';
import { startCommentsApi } from '../fixtures/github-comments.js';
import { startKestrel } from '../fixtures/kestrel.js';
import { withNewestNpm } from '../fixtures/newest-npm.js';
import { dotnetOnly, nugetFeed } from '../fixtures/nuget-feed.js';
import { findProgram, mustRun, start } from '../fixtures/process.js';
import { startReceiver } from '../fixtures/receiver.js';
import { newWebApp, templateApp } from '../fixtures/templates.js';
import { CLI, expect, expectRefusal, STORED_RUN, test } from './harness.js';
import { pack, write } from './projects.js';

test.skip(process.platform === 'win32', 'the pipelines run on Linux');
test.describe.configure({ timeout: 600_000 });

const gateIn = (root) => parse(readFileSync(join(root, '.github/workflows/bootlens.yml'), 'utf8')).jobs.bootlens;

const runStep = (script, cwd, env) => mustRun('bash', ['-e', '-c', script], { cwd, env });

/** The gate of the team app, which is copied into the work folder. */
async function teamsGate({ bootlens, work }, ...flags) {
  cpSync(join(projectRoot, 'fixtures/apps/team'), work, { recursive: true });
  await bootlens(['init', '--ci', 'github', ...flags]);
  return gateIn(work);
}

test('the gate runs with the SDK alone, for a project below the root', async ({ work }) => {
  test.skip(!hasSdk, NO_SDK);
  const [root, runner] = [join(work, 'repository'), join(work, 'runner')];
  await newWebApp(join(root, 'src/My App'), 'Server');
  write(root, { 'src/global.json': { sdk: { version: '10.0.100', rollForward: 'latestFeature' } } });
  const git = (...args) =>
    mustRun('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.test', ...args], { cwd: root });
  for (const args of [
    ['init'],
    ['add', '.'],
    ['commit', '-m', 'base'],
    ['update-ref', 'refs/remotes/origin/main', 'HEAD'],
    ['commit', '--allow-empty', '-m', 'Add charts\n\nBootlens-Accept: size=12%, work'],
  ])
    await git(...args);
  symlinkSync(await nugetFeed(), join(root, 'feed'));

  const production = await startKestrel(await templateApp('Server'));
  try {
    const init = ['init', '--install', 'dotnet', '--package', '../feed', '--production', production.url];
    for (const ci of ['github', 'azure'])
      await mustRun(process.execPath, [CLI, ...init, '--ci', ci], { cwd: join(root, 'src') });
    const config = JSON.parse(readFileSync(join(root, 'src/bootlens.config.json'), 'utf8'));
    expect(config.targets.local).toEqual({ folder: 'My App/Shop/bin/Release/net10.0/publish' });
    write(root, { 'src/bootlens.config.json': { ...config, runs: 1, visits: ['cold'] } });

    const { env, steps } = gateIn(root);
    const scripts = steps.filter(({ name }) => name !== 'Comment').flatMap(({ run }) => run ?? []);
    const azure = parse(readFileSync(join(root, 'azure-pipelines.bootlens.yml'), 'utf8')).steps;
    expect(azure.flatMap(({ bash }) => bash ?? []).slice(0, -1)).toEqual(scripts.map((script) => `set -e\n${script}`));

    const variables = {
      ...process.env,
      ...dotnetOnly(join(work, 'home')),
      ...env,
      WORK: runner,
      BASE_BRANCH: 'main',
      GITHUB_STEP_SUMMARY: join(work, 'summary'),
    };
    // The name on the public registry is not ours.
    await expect(runStep(scripts[0], root, { ...variables, BOOTLENS_PACKAGE: '' })).rejects.toThrow(
      /\nSet BOOTLENS_PACKAGE/,
    );
    for (const script of scripts) await runStep(script, root, variables);
  } finally {
    await production.stop();
  }
  expect(readFileSync(join(work, 'summary'), 'utf8').match(/bootlens \w+: pass/g)).toEqual([
    'bootlens check: pass',
    'bootlens upgrade: pass',
    'bootlens compare: pass',
  ]);
  expect(JSON.parse(readFileSync(join(runner, 'runs/3-compare/run.json'), 'utf8')).deployments[1].accepted).toEqual([
    { regression: 'size', upTo: 0.12 },
    { regression: 'work' },
  ]);
  expect(readdirSync(join(root, 'bootlens-report')).sort()).toEqual([
    'index.html',
    'junit.xml',
    'run.json',
    'summary.md',
  ]);
});

test('npm 12 installs a tarball from its URL, or from the repository', async ({ bootlens, site, work }) => {
  test.skip(!hasConda, NO_CONDA);
  const tarball = await pack(join(work, 'tools'));
  const { env, steps } = await teamsGate({ bootlens, work }, '--package', tarball);
  expect(env.BOOTLENS_PACKAGE).toBe(`./tools/${basename(tarball)}`);
  const [install] = steps.flatMap(({ run }) => run ?? []);

  write(work, { 'served/wwwroot/index.html': '' });
  cpSync(tarball, join(work, 'served/wwwroot/bootlens.tgz'));
  const url = `${(await site(join(work, 'served'))).url}bootlens.tgz`;
  const shell = await withNewestNpm();
  await expect(mustRun('npm', ['install', '--dry-run', url], { cwd: work, env: shell })).rejects.toThrow(
    /EALLOWREMOTE/,
  );

  for (const [name, source] of Object.entries({ first: env.BOOTLENS_PACKAGE, second: url })) {
    const variables = { ...shell, WORK: join(work, name), BOOTLENS_PACKAGE: source };
    await runStep(install, work, variables);
    expect(await runStep('"$WORK/node_modules/.bin/bootlens" --help', work, variables)).toContain('Usage: bootlens');
  }
});

test('the gate keeps one comment of its own up to date', async ({ bootlens, work }) => {
  test.skip(!findProgram('gh'), "it needs GitHub's gh");
  const step = (await teamsGate({ bootlens, work })).steps.at(-1);
  expect(step.if).toContain('github.event.pull_request.head.repo.full_name == github.repository');

  const others = [
    { id: 1, user: { login: 'reviewer' }, body: '<!-- bootlens -->\nA copy of the summary' },
    { id: 2, user: { login: 'github-actions[bot]' }, body: 'Coverage: 80%' },
  ];
  const comments = structuredClone(others);
  const api = await startCommentsApi(comments);
  async function commentAfter(JOB_STATUS) {
    await runStep(step.run, work, {
      ...process.env,
      HOME: work,
      WORK: join(work, 'runner'),
      GH_TOKEN: 'token',
      GH_NO_UPDATE_NOTIFIER: '1',
      GITHUB_API_URL: api.url,
      GITHUB_SERVER_URL: 'https://git.test',
      GITHUB_REPOSITORY: 'team/shop',
      GITHUB_RUN_ID: '42',
      PULL_REQUEST: '7',
      JOB_STATUS,
    });
    expect(comments).toEqual([...others, expect.anything()]);
    return comments.at(-1).body;
  }
  try {
    expect(await commentAfter('failure')).toMatch(/^<!-- bootlens -->\n\*\*The bootlens job failed\.[^]*runs\/42\)\n$/);
    await bootlens(['report', STORED_RUN, '--format', 'markdown']);
    const summary = readFileSync(join(work, 'bootlens-report/summary.md'), 'utf8');
    expect(await commentAfter('success')).toBe(
      `${summary}\n[The run, with its report](https://git.test/team/shop/actions/runs/42)\n`,
    );
  } finally {
    await api.close();
  }
});

test('init --monitor writes pipelines that keep their history from one job to the next', async ({
  bootlens,
  site,
  work,
}) => {
  const [healthy, broken] = [await site('3.2'), await site('3.2', [missing(APP_ASSEMBLY)])];
  expectRefusal(await bootlens(['init', '--monitor', 'https://app.test/?token=abc']), /no secret in it/);
  for (const ci of ['github', 'azure']) await bootlens(['init', '--monitor', healthy.url, '--ci', ci]);
  const { env, steps } = parse(readFileSync(join(work, '.github/workflows/bootlens-monitor.yml'), 'utf8')).jobs
    .bootlens;
  const scripts = steps.flatMap(({ run }) => run ?? []);
  const azure = parse(readFileSync(join(work, 'azure-pipelines.bootlens-monitor.yml'), 'utf8')).steps;
  expect(azure.flatMap(({ bash }) => bash ?? [])).toEqual(scripts.map((script) => `set -e\n${script}`));

  const origin = join(work, 'origin.git');
  await mustRun('git', ['init', '--bare', origin]);
  const hook = await startReceiver();
  /** Runs the steps after the install on a new runner, and gives their exit codes. */
  async function job(name, variables, chosen = scripts.slice(1)) {
    const [cwd, runner] = [join(work, name), join(work, `${name}-work`)];
    await mustRun('git', ['clone', origin, cwd]);
    mkdirSync(join(runner, 'node_modules/.bin'), { recursive: true });
    symlinkSync(CLI, join(runner, 'node_modules/.bin/bootlens'));
    const secrets = { BOOTLENS_NOTIFY: hook.url, BOOTLENS_SIGN_IN: '$(BOOTLENS_SIGN_IN)', BOOTLENS_SIGN_IN_TOTP: '' };
    const all = { ...process.env, ...env, ...secrets, WORK: runner, ...variables };
    const codes = [];
    for (const script of chosen)
      codes.push((await start('bash', ['-e', '-c', script], { cwd, env: all }).finished).code);
    return codes;
  }
  expect(await job('first', { SITE_URL: broken.url })).toEqual([0, 1, 0, 0]);
  expect(await job('second')).toEqual([0, 0, 0, 0]);
  // A job that could not fetch the history must not replace it.
  expect(
    await job('third', {}, [
      'mkdir "$WORK/history"; echo {} > "$WORK/history/history.jsonl"; : > "$WORK/fetched"',
      scripts[3],
    ]),
  ).toEqual([0, 1]);
  await hook.close();

  expect(hook.posts.map(({ event }) => event)).toEqual(['broke', 'recovered']);
  const kept = await mustRun('git', ['show', 'bootlens-history:history.jsonl'], { cwd: origin });
  expect(kept.trim().split('\n')).toHaveLength(2);
  expect(readdirSync(join(work, 'second/bootlens-dashboard/reports'))).toHaveLength(2);
});
