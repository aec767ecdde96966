import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check, rejudge, renderHtml, renderJson, runSchema } from 'bootlens';
import { expect, test as base } from 'bootlens/playwright';
import { projectRoot } from '../fixtures/cache.js';
import { start } from '../fixtures/process.js';
import { realApp, releases } from '../fixtures/real-apps.js';
import { startSite } from '../fixtures/site-server.js';
import { policyIn, resultOf, withSpeedApart } from './results.js';

export { expect };
export * from './expectations.js';
export * from './server-log.js';

export const CLI = join(projectRoot, 'dist/src/cli/main.js');

export const STORED_RUN = join(projectRoot, 'fixtures/stored/v1/run.json');

/** A process that lives for seconds spends more on optimising and collecting than it gains. */
const BRIEF_NODE = ['--no-opt', '--max-semi-space-size=32'];

const folderOf = (app) => (releases.includes(app) ? realApp(app) : app);

/** Every process of a browser names its profile folder in its command line. */
export function processesUsing(folder) {
  if (!existsSync('/proc')) return [];
  return readdirSync('/proc').filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(folder);
    } catch {
      return false;
    }
  });
}

export const test = base.extend({
  /** Serves a release's sample, or a publish folder, from the logging server. */
  site: async ({}, use) => {
    const servers = [];
    await use(async (app, faults, basePath) => {
      servers.push(await startSite(await folderOf(app), faults, basePath));
      return servers.at(-1);
    });
    await Promise.all(servers.map((server) => server.close()));
  },

  /** A folder of the test's own; the CLI runs in it. */
  work: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'spec-'));
    // Apache serves as another user when root starts it.
    chmodSync(folder, 0o755);
    await use(folder);
    rmSync(folder, { recursive: true, force: true });
  },

  /** Copies an app into the work folder, to be broken on disk. Gives its wwwroot. */
  copy: async ({ work }, use) => {
    await use(async (app, name = 'publish') => {
      cpSync(await folderOf(app), join(work, name), { recursive: true });
      return join(work, name, 'wwwroot');
    });
  },

  /** The temporary folder of what a test runs, which must leave no file and no process behind. */
  temp: async ({ work }, use) => {
    const folder = join(work, 'tmp');
    mkdirSync(folder);
    await use({ TMPDIR: folder, TEMP: folder, TMP: folder });
    expect(readdirSync(folder), 'temporary files left behind').toEqual([]);
    expect(processesUsing(folder), 'processes left behind').toEqual([]);
  },

  /** Runs a command in this process, which spares a start of Node. The run is saved, read and rendered as the CLI's would be. */
  inProcess: async ({ temp }, use) => {
    await use(async (command, options = {}, variables = {}) => {
      const { env } = process;
      const before = Object.keys({ ...temp, ...variables }).map((name) => [name, env[name]]);
      Object.assign(env, temp, variables);
      try {
        const run = runSchema.parse(JSON.parse(renderJson(await command(options))));
        expect(renderHtml(run)).toContain(`<title>${run.verdict.toUpperCase()}`);
        const judgedAgain = JSON.parse(renderJson(rejudge(run, policyIn(options))));
        expect(judgedAgain, 'a saved run is judged as the live one was').toEqual(run);
        return { ...resultOf(run), stderr: '' };
      } finally {
        for (const [name, value] of before)
          if (value === undefined) Reflect.deleteProperty(env, name);
          else env[name] = value;
      }
    });
  },

  check: async ({ inProcess }, use) => {
    await use((targets, options, variables) => inProcess((all) => check(targets, all), options, variables));
  },

  /** Runs the CLI. */
  bootlens: async ({ work, temp }, use) => {
    await use((args, env = {}) => {
      const { child, finished } = start(process.execPath, [...BRIEF_NODE, CLI, ...args], {
        cwd: work,
        env: { ...process.env, FORCE_COLOR: '0', ...temp, ...env },
      });
      const out = join(work, args.includes('--out') ? args[args.indexOf('--out') + 1] : 'bootlens-report');
      const result = finished.then((ended) => {
        const saved = join(out, 'run.json');
        const run = existsSync(saved) ? runSchema.parse(JSON.parse(readFileSync(saved, 'utf8'))) : undefined;
        return { ...ended, out, ...withSpeedApart(run) };
      });
      return Object.assign(result, { child });
    });
  },
});
