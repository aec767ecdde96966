// The guides are written once, for PowerShell and for bash.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { condaPrograms, hasConda, NO_CONDA } from '../fixtures/conda.js';
import { APP_ASSEMBLY, missing } from '../fixtures/faults.js';
import { dotnetOnly, nugetFeed } from '../fixtures/nuget-feed.js';
import { mustRun } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { commandLines } from './guides.js';
import { expect, test } from './harness.js';

test.skip(!hasConda, NO_CONDA);
test.describe.configure({ timeout: 600_000 });

async function inPowerShell(lines, cwd, env) {
  writeFileSync(join(cwd, 'lines.ps1'), ["$ErrorActionPreference = 'Stop'", ...lines].join('\n'));
  const quiet = { HOME: cwd, POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' };
  const pwsh = join(await condaPrograms('powershell=7'), 'pwsh');
  return mustRun(pwsh, ['-NoProfile', '-NonInteractive', '-File', 'lines.ps1'], { cwd, env: { ...env, ...quiet } });
}

test('each command in the guides gives its program the same arguments as in bash', async ({ work }) => {
  const folder = join(work, 'programs');
  mkdirSync(folder);
  for (const name of ['bootlens', 'dotnet', 'git', 'npm', 'npx'])
    writeFileSync(join(folder, name), `#!/bin/sh\nprintf '[%s]' ${name} "$@"\necho\n`, { mode: 0o755 });
  const env = { ...process.env, PATH: [folder, process.env.PATH].join(delimiter) };
  const inBash = (lines) => mustRun('bash', ['-e', '-c', lines.join('\n')], { cwd: work, env });

  const lines = commandLines();
  const expected = (await inBash(lines)).trim().split('\n');
  expect(expected).toHaveLength(lines.length);
  expect(lines.length).toBeGreaterThan(40);
  expect((await inPowerShell(lines, work, env)).trim().split('\n')).toEqual(expected);

  const differing = ['bootlens check --serve {port}'];
  expect(await inPowerShell(differing, work, env)).not.toBe(await inBash(differing));
});

test("the README's commands install the tool and check an app, with no Node", async ({ site, work }) => {
  test.skip(!hasSdk, NO_SDK);
  const home = join(work, 'home');
  const env = { ...process.env, ...dotnetOnly(home), FORCE_COLOR: '0' };
  env.PATH += delimiter + join(home, '.dotnet/tools');
  cpSync(await realApp('3.2'), join(work, 'publish'), { recursive: true });
  const { url } = await site('3.2', [missing(APP_ASSEMBLY)]);

  const first = (pattern) => commandLines().find((line) => pattern.test(line));
  const lines = [
    first(/^dotnet tool install/).replace(/(?<=--source )\S+/, `"${await nugetFeed()}"`),
    first(/^bootlens check publish/),
    first(/^bootlens check https/).replace(/https\S+/, url),
  ];
  const output = await inPowerShell(
    lines.flatMap((line) => [line, 'Write-Output "ended with $LASTEXITCODE"']),
    work,
    env,
  );
  expect(output.match(/PASS|FAIL|ended with \d+/g).join(', '), output).toBe(
    'ended with 0, PASS, ended with 0, FAIL, ended with 1',
  );
});
