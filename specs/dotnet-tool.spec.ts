// bootlens as a .NET team gets it: a tool and a test package from a NuGet feed, on a machine with no Node.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { projectRoot } from '../fixtures/cache.js';
import { APP_ASSEMBLY, missing, neverAnswered, on } from '../fixtures/faults.js';
import { dotnetOnly, nugetFeed, OTHER_SYSTEM, OWN_SYSTEM } from '../fixtures/nuget-feed.js';
import { mustRun, start } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { samplesIn } from './guides.js';
import { CLI, expect, expectRefusal, processesUsing, test } from './harness.js';
import { write } from './projects.js';

test.skip(!hasSdk, NO_SDK);
test.skip(process.platform === 'win32', 'hiding Node needs symbolic links');
test.describe.configure({ timeout: 600_000 });

test.describe('the tool', () => {
  // One install serves all of these, in order.
  test.describe.configure({ mode: 'default' });
  let home, env;
  test.beforeAll(async () => {
    test.setTimeout(600_000);
    home = mkdtempSync(join(tmpdir(), 'tool-'));
    env = { ...process.env, ...dotnetOnly(home), FORCE_COLOR: '0' };
    const install = ['tool', 'install', 'bootlens', '--source', await nugetFeed(), '--tool-path', 'tool'];
    await mustRun('dotnet', install, { cwd: home, env });
  });
  test.afterAll(() => rmSync(home, { recursive: true, force: true }));

  // .NET would put its own diagnostic pipes into the temporary folder, and leave them when it is killed.
  const tool = (args, cwd, temp) =>
    start(join(home, 'tool/bootlens'), args, { cwd, env: { ...env, ...temp, DOTNET_EnableDiagnostics: '0' } });

  test("each system's package has its own Node, and no other", async () => {
    const nodesIn = async (system) => {
      const name = readdirSync(await nugetFeed()).find((each) => each.startsWith(`bootlens.${system}.`));
      // A zip file has the names of its entries in plain text.
      const text = readFileSync(join(await nugetFeed(), name), 'latin1');
      return [...new Set(text.match(/tools\/[\w./-]+\/node\/node(\.exe)?(?!\.js)/g))];
    };
    expect(await nodesIn(OWN_SYSTEM)).toEqual([`tools/net10.0/${OWN_SYSTEM}/node/node`]);
    expect(await nodesIn(OTHER_SYSTEM)).toEqual(['tools/net10.0/win-x64/node/node.exe']);
  });

  test('it has every command, and passes on arguments and exit codes', async ({ site, temp, work }) => {
    await expect(start('node', ['--version'], { env }).finished).rejects.toThrow(/ENOENT/);
    const run = (...args) => tool(args, work, temp).finished;
    expect((await run('--help')).stdout).toBe(await mustRun(process.execPath, [CLI, '--help']));
    const odd = 'a "b" \\ $c é\\';
    expectRefusal(await run('explain', odd), new RegExp(`no rule "${odd.replace(/[\\$]/g, '\\$&')}"`));
    const { url } = await site('3.2', [missing(APP_ASSEMBLY)]);
    expect(await run('check', url)).toMatchObject({ code: 1, stdout: expect.stringContaining('integrity/') });
  });

  test('it checks a folder, with Lighthouse, and with a config and a journey that import packages', async ({
    temp,
    work,
  }) => {
    write(work, {
      'bootlens.config.mjs': `import { BootlensError } from 'bootlens';\nexport default { lighthouse: !!BootlensError, journey: 'journey.mjs' };`,
      'journey.mjs': `import { expect } from '@playwright/test';\nexport default (page) => expect(page).toHaveURL(/127/);`,
    });
    const { code, stderr } = await tool(['check', await realApp('3.2')], work, temp).finished;
    expect(code, stderr).toBe(0);
    expect(stderr).not.toMatch(/warning/i);
    const [{ visits, lighthouse }] = JSON.parse(
      readFileSync(join(work, 'bootlens-report/run.json'), 'utf8'),
    ).deployments;
    expect(visits[0].journey).toEqual({});
    expect(lighthouse.map(({ scores }) => scores.performance)).toEqual([expect.any(Number), expect.any(Number)]);
  });

  for (const [signal, code] of [
    ['SIGINT', 130],
    ['SIGTERM', 130],
    ['SIGKILL', null],
  ])
    test(`${signal} to the launcher alone ends the check, which cleans up`, async ({ site, temp, work }) => {
      const loader = /blazor\.webassembly\.js$/;
      const { url } = await site('3.2', [on(loader, () => void running.child.kill(signal)), neverAnswered(loader)]);
      const running = tool(['check', url], work, temp);
      expect(await running.finished).toMatchObject({ code, stderr: expect.stringContaining('bootlens: interrupted.') });
      expect(processesUsing(join(home, 'tool'))).toEqual([]);
    });
});

test('the C# samples pass on a healthy app, and fail on a broken one with the fix and the report', async ({
  site,
  work,
}) => {
  const cwd = join(work, 'samples');
  cpSync(join(projectRoot, 'nuget/samples'), cwd, { recursive: true });
  const env = { ...process.env, ...dotnetOnly(join(work, 'home')), RestoreAdditionalProjectSources: await nugetFeed() };
  write(cwd, {
    'WithXunit/Guide.cs': `namespace Guide;\n${samplesIn('csharp').find((code) => code.includes('Bootlens.Testing'))}`,
  });
  await mustRun('dotnet', ['build', '-p:UseSharedCompilation=false'], { cwd, env });
  const dotnetTest = (APP, ...more) =>
    start('dotnet', ['test', '--no-build', '--filter', 'FullyQualifiedName!~Guide', ...more], {
      cwd,
      env: { ...env, APP },
    }).finished;

  // The samples' default path, src/Shop, is found from the tests' own folder.
  cpSync(await realApp('3.2'), join(cwd, 'src/Shop'), { recursive: true });
  const healthy = await dotnetTest(undefined);
  expect(healthy.stdout.match(/Passed! +- Failed: +0, Passed: +1,/g), healthy.stdout).toHaveLength(3);

  const { url } = await site('3.2', [missing(APP_ASSEMBLY)]);
  for (const project of ['WithXunit', 'WithNUnit', 'WithMSTest']) {
    const { code, stdout } = await dotnetTest(url, project);
    const [, report] = /Report: (.*index\.html)/.exec(stdout) ?? [];
    expect(report && existsSync(report), stdout).toBe(true);
    const [{ rule, message, fix }] = JSON.parse(readFileSync(join(report, '../run.json'), 'utf8')).findings;
    for (const text of [`error ${rule}`, message, `Fix: ${fix}`]) expect(stdout).toContain(text);
    expect(code).toBe(1);
  }

  const unchecked = await dotnetTest('no/such/folder', 'WithXunit');
  expect(unchecked.stdout).toMatch(
    /BootlensException : The site was not checked \(exit code 2\)\. bootlens: .*no\/such\/folder/,
  );
  expect(unchecked.code).toBe(1);
});
