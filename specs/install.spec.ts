import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { projectRoot } from '../fixtures/cache.js';
import { mustRun, npm } from '../fixtures/process.js';
import { realApp } from '../fixtures/real-apps.js';
import { expect, test } from './harness.js';

test.describe.configure({ timeout: 600_000 });

async function install(work, source) {
  const project = join(work, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  await npm(['install', '--prefer-offline', '--no-audit', source], project);
  expect(await npm(['exec', '--no', '--', 'bootlens', 'check', await realApp('3.2')], project)).toContain('PASS');
  return project;
}

test('installed from a tarball, it checks a folder and has types', async ({ work }) => {
  // Packed from a copy: packing builds, which would pull dist/ from under the other specs.
  const copy = join(work, 'copy');
  const { files, ...manifest } = (await import('../package.json', { with: { type: 'json' } })).default;
  for (const name of ['README.md', 'LICENSE', 'src', ...files.map((pattern) => pattern.split('/')[0])])
    cpSync(join(projectRoot, name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, files, scripts: {} }));
  const [{ filename }] = JSON.parse(await npm(['pack', '--json', '--pack-destination', work], copy));
  const project = await install(work, join(work, filename));

  const installed = readdirSync(join(project, 'node_modules/bootlens'), { recursive: true });
  expect(installed.filter((path) => /^src|\.(test|samples|spec)\./.test(path))).toEqual([]);
  writeFileSync(
    join(project, 'use.mts'),
    `import { check, type Run } from 'bootlens';\nexport const verdict: Run['verdict'] = (await check('x', { timeout: '5s' })).verdict;`,
  );
  const types = ['--typeRoots', join(projectRoot, 'node_modules/@types'), '--types', 'node'];
  await mustRun(
    process.execPath,
    [
      join(projectRoot, 'node_modules/typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      ...types,
      'use.mts',
    ],
    { cwd: project },
  );
});

test('installed from a git URL, it builds itself and checks a folder', async ({ work }) => {
  test.skip(!existsSync(join(projectRoot, '.git')), 'this is no git clone');
  await install(work, `git+${pathToFileURL(projectRoot)}`);
});
