// Secrets, hostile logs and clean-up, through the command line.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { on, page } from '../fixtures/faults.js';
import { LOADER_TAG } from '../fixtures/real-apps.js';
import { expect, expectPass, expectRefusal, processesUsing, test } from './harness.js';
import { write } from './projects.js';

const HOSTILE = `console.log('::error::forged\\n  ::add-mask::x\\n##vso[task.complete]\\n\\x1b[31mred');`;
const OBEYED = /^\s*::(error::forged|add-mask)|##vso\[|\p{Cc}\[31m/mu;

test('the log of a server that exits has no secret and no command, and its daemon is ended', async ({
  bootlens,
  work,
}) => {
  write(work, {
    'server.cjs': `${HOSTILE} console.log('keys', process.env.STRIPE_SK, process.env.DB, 'in', process.env.MODE);
      require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)', process.cwd()], { detached: process.platform === 'linux', stdio: 'ignore' }).unref();
      process.exitCode = 3;`,
  });
  const variables = ['STRIPE_SK=made-up-value', 'DB=hunter7', 'MODE=Staging'].flatMap((each) => ['--env', each]);
  const summary = join(work, 'summary.md');
  const result = await bootlens(['check', '--serve', 'node server.cjs', ...variables], {
    GITHUB_STEP_SUMMARY: summary,
  });
  expectRefusal(result, /exit code 3/);
  expect(result.stderr).not.toMatch(OBEYED);
  for (const text of [result.stderr, readFileSync(summary, 'utf8')])
    expect(text).toContain('keys REDACTED REDACTED in Staging');
  expect(processesUsing(work)).toEqual([]);
});

test('the output of a deploy command is no command', async ({ site, bootlens, work }) => {
  write(work, { 'deploy.cjs': `${HOSTILE} process.exitCode = 3;` });
  const result = await bootlens(['upgrade', (await site('3.2')).url, '--deploy', 'node deploy.cjs']);
  expectRefusal(result, /exit code 3/);
  expect(result.stderr).toContain('forged');
  expect(result.stdout + result.stderr).not.toMatch(OBEYED);
});

test('a header’s value in a path reaches no format', async ({ site, bootlens }) => {
  const scripts = `<img src="t/open-sesame/a.png"><script src="t/open-sesame/a.js"></script>${LOADER_TAG}`;
  const { url } = await site('3.2', [page({ scripts })]);
  const result = await bootlens(['check', url, '--header', 'X-Gate: open-sesame', '--format', 'markdown,junit']);
  expect(result.stdout).toContain('/t/REDACTED/a.js');
  const files = readdirSync(result.out).map((name) => readFileSync(join(result.out, name), 'utf8'));
  expect([result.stdout, result.stderr, ...files].flatMap((text) => text.match(/.{0,60}sesame/g) ?? [])).toEqual([]);
});

test('a profile that stays locked is a note, and the report is written', async ({ site, bootlens, work, temp }) => {
  write(work, {
    'locked.mjs': `import fs from 'node:fs/promises';
      import { syncBuiltinESMExports } from 'node:module';
      const { rm } = fs;
      fs.rm = (path, options) => options?.recursive && /bootlens-[^\\\\/]+$/.test(path) ? Promise.reject(Object.assign(new Error('locked'), { code: 'EBUSY' })) : rm(path, options);
      syncBuiltinESMExports();`,
  });
  const NODE_OPTIONS = `--import ${pathToFileURL(join(work, 'locked.mjs')).href}`;
  const result = await bootlens(['check', (await site('3.2')).url], { NODE_OPTIONS });
  const [profile] = readdirSync(temp.TMPDIR);
  expectPass(result);
  expect(result.run.notes).toContainEqual(expect.stringContaining(`${profile} could not be removed (EBUSY)`));
  rmSync(join(temp.TMPDIR, profile), { recursive: true });
});

test('the profile of a killed run is removed by the next', async ({ site, bootlens, temp }) => {
  test.skip(!existsSync('/proc'), 'finding the processes needs /proc');
  const fatal = await site('3.2', [on(/blazor\.boot\.json/, () => void running.child.kill('SIGKILL'))]);
  const running = bootlens(['check', fatal.url]);
  await running;
  await expect.poll(() => processesUsing(temp.TMPDIR)).toEqual([]);
  const profiles = () => readdirSync(temp.TMPDIR).filter((name) => name.startsWith('bootlens-'));
  expect(profiles()).toHaveLength(1);
  expectPass(await bootlens(['check', (await site('3.2')).url]));
  expect(profiles()).toEqual([]);
  // Playwright has left an empty folder of its own.
  for (const name of readdirSync(temp.TMPDIR)) rmSync(join(temp.TMPDIR, name), { recursive: true });
});
