import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { posix } from 'node:path';
import { readTextFile } from '../storage/json-file.js';
import { BootlensError } from '../util/errors.js';

export interface Project {
  /** The project file. Paths here are relative to the current folder, with forward slashes. */
  file: string;
  publish: string;
  /** The target framework, such as `net10.0`. */
  framework: string;
}

const SKIPPED = /^(\.|node_modules$|bin$|obj$)/;
const DEPTH = 5;

async function projectFilesIn(folder: string, depth = 0): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const below = depth < DEPTH ? entries.filter((entry) => entry.isDirectory() && !SKIPPED.test(entry.name)) : [];
  const nested = await Promise.all(below.map(({ name }) => projectFilesIn(posix.join(folder, name), depth + 1)));
  return [
    ...entries.filter(({ name }) => /\.[cf]sproj$/.test(name)).map(({ name }) => posix.join(folder, name)),
    ...nested.flat(),
  ].sort();
}

const isWasm = (file: string): boolean =>
  /Microsoft\.NET\.Sdk\.(Blazor)?WebAssembly/.test(readTextFile(file, 'project'));

async function onlyApp(): Promise<string> {
  const wasm = (await projectFilesIn('.')).filter(isWasm);
  const [app, ...others] = wasm.filter((file) => existsSync(posix.join(posix.dirname(file), 'wwwroot/index.html')));
  if (others.length > 0)
    throw new BootlensError(`There are several apps here (${[app, ...others].join(', ')}). Choose one with --project.`);
  if (app) return app;
  throw new BootlensError(
    wasm.length > 0
      ? `${wasm[0]} has no page of its own, so a server hosts it. Start that, and run "bootlens check <url>".`
      : 'No Blazor WebAssembly or wasmbrowser project was found below this folder. Name one with --project.',
  );
}

/** The framework that the project names, or a Directory.Build.props above it. */
function frameworkOf(file: string): string {
  const folders = posix
    .dirname(file)
    .split('/')
    .map((_, index, all) => all.slice(0, all.length - index).join('/'));
  for (const path of [file, ...[...folders, '.'].map((folder) => posix.join(folder, 'Directory.Build.props'))].filter(
    existsSync,
  )) {
    const named = /<TargetFrameworks?>\s*(net\d+\.\d+[\w-]*)/.exec(readTextFile(path, 'project'))?.[1];
    if (named) return named;
  }
  return 'net10.0';
}

/** Finds the app, and where it was or will be published. */
export async function findProject(given: string | undefined): Promise<Project> {
  const file = given === undefined ? await onlyApp() : posix.normalize(given.replaceAll('\\', '/'));
  const framework = frameworkOf(file);
  if (!existsSync(file)) throw new BootlensError(`${file} does not exist.`);
  const folder = posix.dirname(file);
  const standard = posix.join(folder, 'bin/Release', framework, 'publish');
  const places = [
    standard,
    posix.join(folder, 'bin/Release', framework, 'browser-wasm/publish'),
    posix.join(folder, 'publish'),
    'publish',
    `artifacts/publish/${posix.parse(file).name}/release`,
  ];
  return {
    file,
    framework,
    publish: places.find((place) => existsSync(posix.join(place, 'wwwroot/index.html'))) ?? standard,
  };
}
