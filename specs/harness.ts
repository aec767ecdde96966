import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runSchema } from 'bootlens';
import { test as base, expect } from 'bootlens/playwright';
import { projectRoot } from '../fixtures/cache.js';
import { start } from '../fixtures/process.js';
import { realApp, releases } from '../fixtures/real-apps.js';
import { startSite } from '../fixtures/site-server.js';

export { expect };

export const CLI = join(projectRoot, 'dist/src/cli/main.js');

export const STORED_RUN = join(projectRoot, 'fixtures/stored/v1/run.json');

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

  /** Runs the CLI. Every run must leave no temporary file and no process behind. */
  bootlens: async ({ work }, use) => {
    const temp = join(work, 'tmp');
    mkdirSync(temp);
    await use((args, env = {}) => {
      const { child, finished } = start(process.execPath, [CLI, ...args], {
        cwd: work,
        env: { ...process.env, FORCE_COLOR: '0', TMPDIR: temp, TEMP: temp, TMP: temp, ...env },
      });
      const out = join(work, args.includes('--out') ? args[args.indexOf('--out') + 1] : 'bootlens-report');
      const result = finished.then((ended) => {
        const saved = join(out, 'run.json');
        const run = existsSync(saved) ? runSchema.parse(JSON.parse(readFileSync(saved, 'utf8'))) : undefined;
        return { ...ended, out, run, deployment: run?.deployments[0] };
      });
      return Object.assign(result, { child });
    });
    expect(readdirSync(temp), 'temporary files left behind').toEqual([]);
    expect(processesUsing(temp), 'processes left behind').toEqual([]);
  },
});

const findingsAt = (severity, run) => run.findings.filter((finding) => finding.severity === severity);
const titles = (findings) => findings.map(({ rule, cause }) => `${rule} ${cause}`);
export const warningsOf = ({ run }) => titles(findingsAt('warning', run));
export const fileNames = (finding) => finding.urls.map((url) => decodeURIComponent(url.split('/').pop()));

export function expectPass(result) {
  expect(result.run && titles(findingsAt('error', result.run)), result.stdout + result.stderr).toEqual([]);
  expect(result.code).toBe(0);
}

/** Exit code 1, with this error and no other. With `files`, each URL matches one pattern. */
export function expectOnlyError(result, title, files) {
  expect(result.run && titles(findingsAt('error', result.run)), result.stdout + result.stderr).toEqual([title]);
  expect(result.code).toBe(1);
  const [finding] = findingsAt('error', result.run);
  if (files) expect(finding.urls).toEqual(files.map((pattern) => expect.stringMatching(pattern)));
  return finding;
}

export function expectRefusal(result, pattern) {
  const lines = result.stderr.trim().split('\n');
  expect(lines.filter((line) => line.startsWith('bootlens: ') || line.startsWith('error: '))).toEqual([
    expect.stringMatching(pattern),
  ]);
  expect(result.stderr).not.toMatch(/\n\s+at /);
  expect(result.code).toBe(2);
}

export const wireLines = (visit) =>
  visit.requests
    .filter(({ wireStatus }) => wireStatus !== null)
    .map(({ url, wireStatus }) => `${wireStatus} ${url.replace(/^https?:\/\/[^/]+/, '')}`)
    .sort();

/** What the server logged from the browser between the start of a visit and that of the next. */
export function logDuring(log, visits, visit) {
  const next = visits[visits.indexOf(visit) + 1];
  const [from, to] = [Date.parse(visit.startedAt), next ? Date.parse(next.startedAt) : Infinity];
  return log.filter(({ at, fromBrowser }) => fromBrowser && at >= from && at < to);
}

/** The browser checks a service worker for updates by itself, at a time of its choosing, and tells no DevTools client. */
export const withoutUpdateChecks = (log) => log.filter(({ url }) => !/service-worker(-assets)?\.js$/.test(url));

export const logLines = (entries) => entries.map(({ status, url }) => `${status} ${url}`).sort();

/** Holds the recorder against the server: the same URLs with the same statuses, request by request. */
export function expectAgreement(log, visits, kinds = visits.map(({ kind }) => kind)) {
  for (const kind of kinds) {
    const visit = visits.find((candidate) => candidate.kind === kind);
    expect(wireLines(visit), `the ${kind} visit against the server's log`).toEqual(
      logLines(logDuring(log, visits, visit)),
    );
  }
}
