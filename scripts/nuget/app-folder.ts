// The JavaScript that the .NET tool carries: the build, and the packages that are not bundled into it.
import { cpSync, existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import { z } from 'zod';
import { root } from '../setup.mjs';
import { UNBUNDLED } from '../unbundled.mjs';

const names = z.record(z.string(), z.string()).optional();
const lockSchema = z.object({ packages: z.record(z.string(), z.object({ dependencies: names })) });

/** Lighthouse names these, and loads them only to report errors, or to drive Firefox. Types never run. */
const NEVER_LOADED = /^(@sentry\/node|chromium-bidi|devtools-protocol|@types\/.*)$/;
const NOT_CODE = /\.(map|[cm]?ts|md|markdown|flow|tsbuildinfo|csv)$/;
/** Packages inside a package are copied on their own. The others are test data, and builds for other module systems. */
const UNUSED_FOLDER =
  /(^|\/)node_modules\/.+\/(node_modules|\.yarn)$|trace_engine\/test$|puppeteer-core\/lib\/(cjs|es5-iife)$/;

/** The folders of the unbundled packages and of all that they need, as the lock file has them. */
function packageFolders(): Set<string> {
  const { packages } = lockSchema.parse(JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')));
  const folders = new Set<string>();
  function add(name: string, from: string): void {
    const folder = `${from}${from && '/'}node_modules/${name}`;
    const entry = packages[folder];
    if (!entry && !from) throw new Error(`package-lock.json lacks ${name}.`);
    if (!entry) return add(name, from.slice(0, Math.max(0, from.lastIndexOf('/node_modules/'))));
    if (folders.has(folder) || NEVER_LOADED.test(name)) return;
    folders.add(folder);
    for (const needed of Object.keys(entry.dependencies ?? {})) add(needed, folder);
  }
  for (const name of UNBUNDLED) add(name, '');
  return folders;
}

function copyCode(path: string, to: string): void {
  const from = join(root, path);
  if (!existsSync(from)) throw new Error(`${path} is missing. Run "npm ci".`);
  const filter = (file: string) =>
    statSync(file).isDirectory()
      ? !UNUSED_FOLDER.test(relative(root, file).replaceAll(sep, '/'))
      : !NOT_CODE.test(file) || /^(licen[cs]e|notice)/i.test(basename(file));
  cpSync(from, join(to, path), { recursive: true, filter });
}

export function writeAppFolder(folder: string): void {
  for (const path of ['package.json', 'LICENSE', 'bootlens.schema.json', 'dist', ...packageFolders()])
    copyCode(path, folder);
}
