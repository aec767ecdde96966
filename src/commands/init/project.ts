import { existsSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { readProject, webProjectsAt } from '../../subjects/projects/find.js';
import { readTextFile } from '../../system/json-file.js';
import { BootlensError } from '../../util/errors.js';
import { foldersUpFrom, isInside, pathFrom } from './repository.js';

export interface Project {
  /** The project file. Paths here are relative to the current folder, with forward slashes. */
  file: string;
  publish: string;
  /** The target framework, such as `net10.0`. */
  framework: string;
  needsWorkload: boolean;
}

const withSlashes = (path: string): string => pathFrom('.', path.replaceAll('\\', '/'));

async function onlyApp(given = '.'): Promise<string> {
  if (!existsSync(given)) throw new BootlensError(`${given} does not exist.`);
  const [app, ...others] = ((await webProjectsAt(given)) ?? []).map(withSlashes);
  if (others.length > 0)
    throw new BootlensError(`There are several apps here (${[app, ...others].join(', ')}). Choose one with --project.`);
  if (app) return app;
  throw new BootlensError(
    'No Blazor WebAssembly or wasmbrowser project, and no Blazor Web App, was found below this folder. Name one with --project.',
  );
}

/** What makes the SDK compile or link native code, for which it needs the wasm-tools workload. */
const NEEDS_WORKLOAD =
  /<(RunAOTCompilation|WasmBuildNative|WasmEnableThreads)\b[^>]*>\s*true|<(WasmEnableSIMD|WasmEnableExceptionHandling)\b[^>]*>\s*false|<NativeFileReference\b|Include="(Avalonia\.Browser|SkiaSharp\.(Views\.Blazor|NativeAssets\.WebAssembly)|SQLitePCLRaw\.)/i;

/** The Directory.Build.props files that may apply to a project, nearest first. */
const propsAbove = (file: string, root: string): string[] =>
  foldersUpFrom(dirname(file))
    .filter((folder) => isInside(root, folder) || !isInside(root, file))
    .map((folder) => join(folder, 'Directory.Build.props'))
    .filter((path) => existsSync(path));

const needsWorkload = (file: string, root: string): boolean =>
  [file, ...readProject(file).references, ...propsAbove(file, root)].some(
    (path) => existsSync(path) && NEEDS_WORKLOAD.test(readProject(path).xml),
  );

/** The framework that the project names, or a Directory.Build.props above it. */
function frameworkOf(file: string, root: string): string {
  for (const path of [file, ...propsAbove(file, root)]) {
    const named = /<TargetFrameworks?>\s*(net\d+\.\d+[\w-]*)/.exec(readTextFile(path, 'project'))?.[1];
    if (named) return named;
  }
  return 'net10.0';
}

/** Finds the app, and where it was or will be published. */
export async function findProject(given: string | undefined, root: string): Promise<Project> {
  const file = await onlyApp(given && withSlashes(given));
  const framework = frameworkOf(file, root);
  const folder = posix.dirname(file);
  const standard = posix.join(folder, 'bin/Release', framework, 'publish');
  const places = [
    standard,
    posix.join(folder, 'bin/Release', framework, 'browser-wasm/publish'),
    posix.join(folder, 'publish'),
    'publish',
    ...['.', root].map((folder) => pathFrom('.', `${folder}/artifacts/publish/${posix.parse(file).name}/release`)),
  ];
  return {
    file,
    framework,
    needsWorkload: needsWorkload(file, root),
    publish: places.find((place) => existsSync(posix.join(place, 'wwwroot'))) ?? standard,
  };
}
