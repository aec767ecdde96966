// What init writes. pipelines.spec.ts runs it.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parse } from 'yaml';
import { projectRoot } from '../fixtures/cache.js';
import { condaPrograms, hasConda, NO_CONDA } from '../fixtures/conda.js';
import { mustRun, start } from '../fixtures/process.js';
import { CLI, expect, expectRefusal, test } from './harness.js';
import { write } from './projects.js';

test.describe.configure({ timeout: 600_000 });

const PROJECT = `<Project Sdk="Microsoft.NET.Sdk.BlazorWebAssembly">
  <PropertyGroup><TargetFramework>net8.0</TargetFramework></PropertyGroup>
</Project>`;

/** Makes a repository with an app in src/Shop, and gives a function that runs init in that folder. */
async function repositoryIn(work, files = {}) {
  await mustRun('git', ['init', work]);
  write(work, { 'src/Shop/Shop.csproj': PROJECT, ...files });
  return (...flags) => mustRun(process.execPath, [CLI, 'init', '--force', ...flags], { cwd: join(work, 'src/Shop') });
}

const read = (...path) => readFileSync(join(...path), 'utf8');

test('init refuses a folder with no project, and keeps what exists', async ({ bootlens, work }) => {
  expectRefusal(await bootlens(['init']), /No Blazor WebAssembly or wasmbrowser project/);
  write(work, { 'Shop.csproj': PROJECT, 'bootlens.config.json': '{}' });
  expect((await bootlens(['init', '--ci', 'azure'])).stdout).toContain('Kept bootlens.config.json');
  expectRefusal(await bootlens(['init']), /exists already/);
  expect(read(work, 'bootlens.config.json')).toBe('{}');
});

test('init finds a hosted app by its server, and restores workloads only for native code', async ({
  bootlens,
  work,
}) => {
  cpSync(join(projectRoot, 'fixtures/apps/team'), work, { recursive: true });
  const pipeline = async () => {
    await bootlens(['init', '--ci', 'github', '--force', '--package', 'git+https://git.test/bootlens.git']);
    return readFileSync(join(work, '.github/workflows/bootlens.yml'), 'utf8');
  };
  const plain = await pipeline();
  expect(parse(plain).jobs.bootlens.env).toMatchObject({
    PROJECT: 'Host/Host.csproj',
    BOOTLENS_PACKAGE: 'git+https://git.test/bootlens.git',
  });
  expect(plain).not.toContain('workload');

  const client = join(work, 'App/Orders.csproj');
  writeFileSync(
    client,
    readFileSync(client, 'utf8').replace('<PropertyGroup>', '$&<RunAOTCompilation>true</RunAOTCompilation>'),
  );
  expect(await pipeline()).toContain('dotnet workload restore');
  rmSync(join(work, 'Host'), { recursive: true });
  expect(await pipeline()).toContain('PROJECT: "App/Orders.csproj"');
});

test("the pipelines are in the repository's root, follow its global.json, and name no full path", async ({ work }) => {
  const init = await repositoryIn(work, { 'src/global.json': { sdk: { version: '8.0.400' } }, 'feed/README': '' });
  for (const ci of ['github', 'azure']) await init('--ci', ci, '--install', 'dotnet', '--package', join(work, 'feed'));
  const [github, azure] = [read(work, '.github/workflows/bootlens.yml'), read(work, 'azure-pipelines.bootlens.yml')];
  expect(github + azure + read(work, 'src/Shop/bootlens.config.json')).not.toContain(work);
  expect(github + azure).not.toMatch(/\bnode\b|UseNode|npm/);

  const { env, steps } = parse(github).jobs.bootlens;
  expect(env).toMatchObject({
    PROJECT: 'src/Shop/Shop.csproj',
    CONFIG: 'src/Shop/bootlens.config.json',
    BOOTLENS_PACKAGE: './feed',
  });
  expect(steps[1].with).toEqual({ 'dotnet-version': '8.0.x\n10.0.x\n', 'global-json-file': 'src/global.json' });
  expect(parse(azure).steps.flatMap(({ inputs }) => inputs ?? [])).toEqual([
    { version: '8.0.x' },
    { version: '10.0.x' },
    { useGlobalJson: true, workingDirectory: '$(Build.SourcesDirectory)/src' },
  ]);
  expect(parse(azure).steps.at(-1).artifact).toContain('$(System.JobAttempt)');
});

test("a tool manifest is written only where it can't break another tool", async ({ work }) => {
  const init = await repositoryIn(work, { 'global.json': { sdk: { version: '8.0.400' } } });
  const manifest = join(work, '.config/dotnet-tools.json');
  expect(await init('--install', 'dotnet')).toMatch(/No tool manifest was written: .*global\.json asks for the SDK 8/);
  rmSync(join(work, 'global.json'));
  await init('--install', 'npm');
  expect(existsSync(manifest)).toBe(false);

  await init('--install', 'dotnet');
  expect(Object.keys(JSON.parse(read(manifest)).tools)).toEqual(['bootlens']);

  const theirs = '{ "version": 1, "tools": { "dotnet-ef": { "version": "8.0.0" } } }';
  writeFileSync(manifest, theirs);
  expect(await init('--install', 'dotnet')).toMatch(/To add bootlens to .*, run: dotnet tool install bootlens/);
  expect(read(manifest)).toBe(theirs);
});

test('actionlint, with ShellCheck, accepts every workflow', async ({ work }) => {
  test.skip(!hasConda, NO_CONDA);
  const native = PROJECT.replace('<PropertyGroup>', '$&<RunAOTCompilation>true</RunAOTCompilation>');
  const init = await repositoryIn(work, {
    'src/Shop/Shop.csproj': native,
    'global.json': { sdk: { version: '10.0.100' } },
  });
  const env = {
    ...process.env,
    PATH: [await condaPrograms('actionlint', 'shellcheck'), process.env.PATH].join(delimiter),
  };
  const lint = () => start('actionlint', [], { cwd: work, env }).finished;
  for (const installer of ['dotnet', 'npm']) {
    await init('--ci', 'github', '--install', installer, '--production', 'https://app.test');
    await init('--monitor', 'https://app.test', '--install', installer);
    expect(await lint()).toMatchObject({ code: 0, stdout: '' });
  }

  // actionlint says nothing when it can't find ShellCheck.
  const file = join(work, '.github/workflows/bootlens.yml');
  writeFileSync(file, read(file).replace('mkdir -p "$WORK"', 'mkdir -p $WORK'));
  expect((await lint()).stdout).toContain('SC2086');
});
