// The pull request gate on what "dotnet new blazor" makes.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasSdk, NO_SDK } from '../fixtures/built-apps.js';
import { templateApp } from '../fixtures/templates.js';
import { expectPass } from './expectations.js';
import { expect, processesUsing, test } from './harness.js';

test.skip(!hasSdk, NO_SDK);

test(
  'the WebAssembly template is started, passes with a real boot, and is ended',
  { tag: '@core' },
  async ({ bootlens, copy, work }) => {
    await copy(await templateApp('WebAssembly'));
    const result = await bootlens(['check', 'publish']);
    expectPass(result);
    expect(result.run.findings).toEqual([]);
    expect(result.stdout).toMatch(/bootlens started publish \(dotnet Shop\.dll\) in Production/);
    expect(result.stdout).toContain('chose /counter (WebAssembly)');
    expect(result.deployment.visits[1].boot).toMatchObject({ outcome: 'ready', mode: 'webassembly' });
    expect(processesUsing(work)).toEqual([]);
  },
);

test('--crawl groups the failing pages by cause, and leaves alone what it must', async ({ bootlens, work }) => {
  writeFileSync(join(work, 'bootlens.config.json'), '{ "ignore": ["/old"] }');
  const result = await bootlens(['check', await templateApp('Server', 2), '--route', 'directory', '--crawl']);
  const errors = result.run.findings.filter(({ severity }) => severity === 'error');
  expect(
    errors.map(({ rule, cause, urls }) => [rule, cause, ...urls.map((url) => new URL(url).pathname)].join(' ')),
    result.stdout,
  ).toEqual([
    'server/exception circuit /till',
    'server/exception request /stock /stock/top',
    'boot/deep-link no-page /gone',
  ]);
  expect(errors[2].fix).toContain('the link on /directory');
  const opened = result.deployment.visits
    .filter(({ linkedFrom }) => linkedFrom)
    .map(({ url }) => new URL(url).pathname);
  expect(opened.sort()).toEqual(['/', '/gone', '/stock', '/stock/top', '/till', '/weather']);
  expect(JSON.stringify(result.run) + result.stdout).not.toContain('hunter2');
});
