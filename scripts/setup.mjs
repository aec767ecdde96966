// Plain JavaScript: this runs in a fresh clone, before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Runs a Node script of this project and ends the process if it fails.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function node(args, options) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit', ...options });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} path */
function changedAt(path) {
  const full = join(root, path);
  if (!existsSync(full)) return 0;
  const inside = statSync(full).isDirectory() ? readdirSync(full, { recursive: true, encoding: 'utf8' }) : [];
  return Math.max(...['', ...inside].map((name) => statSync(join(full, name)).mtimeMs));
}

/** @type {import('node:child_process').SpawnSyncOptions} */
const toStderr = { stdio: ['ignore', 2, 2] };

export function buildIfDue() {
  const inputs = ['src', 'reporters', 'tsconfig.json', 'tsconfig.build.json', 'scripts/build.mjs', 'package-lock.json'];
  if (changedAt('dist/src/cli/main.js') < Math.max(...inputs.map(changedAt))) node(['scripts/build.mjs'], toStderr);
}

/** Installs and builds, where that is due. It prints to stderr, so that `--json` keeps stdout. */
export function setUp() {
  if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
    const npm = process.env.npm_execpath;
    if (!npm) throw new Error('Run this through npm, for example "npm start".');
    node([npm, 'ci', '--include=dev', '--ignore-scripts'], toStderr);
  }
  buildIfDue();
}
