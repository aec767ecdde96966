import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { readTextFile } from '../../system/json-file.js';

const SKIPPED = /^(\.|(node_modules|bin|obj|wwwroot)$)/i;
const DEPTH = 5;
const PROJECT = /\.[cf]sproj$/i;
const SOLUTION = /\.slnx?$/i;

interface ProjectFile {
  /** As it was found: below the folder that the search began in. */
  path: string;
  xml: string;
  /** The absolute paths of the projects that it references. */
  references: string[];
}

async function filesBelow(folder: string, pattern: RegExp, depth = 0): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const below = depth < DEPTH ? entries.filter((entry) => entry.isDirectory() && !SKIPPED.test(entry.name)) : [];
  const nested = await Promise.all(below.map(({ name }) => filesBelow(join(folder, name), pattern, depth + 1)));
  return [
    ...entries.filter(({ name }) => pattern.test(name)).map(({ name }) => join(folder, name)),
    ...nested.flat(),
  ].sort();
}

const fromFileAt = (file: string, written: string): string => join(dirname(file), written.replaceAll('\\', '/'));

export function readProject(path: string): ProjectFile {
  const xml = readTextFile(path, 'project').replace(/<!--[^]*?-->/g, '');
  const written = [...xml.matchAll(/<ProjectReference\s[^>]*?Include\s*=\s*["']([^"']+)/gi)];
  return { path, xml, references: written.map(([, each = '']) => resolve(fromFileAt(path, each))) };
}

const isWasm = ({ xml }: ProjectFile): boolean => /Microsoft\.NET\.Sdk\.(Blazor)?WebAssembly/i.test(xml);
const isWeb = ({ xml }: ProjectFile): boolean => /Microsoft\.NET\.Sdk\.Web\b/i.test(xml);
const hasPage = ({ path }: ProjectFile): boolean => existsSync(join(dirname(path), 'wwwroot/index.html'));

/** The projects that a visitor could open: servers with Blazor in them, and WebAssembly apps that none of those hosts. */
async function webProjectsAmong(paths: string[]): Promise<string[]> {
  const all = paths.map(readProject);
  const referencedBy = ({ references }: ProjectFile) => references.filter((each) => existsSync(each)).map(readProject);
  const hasComponents = async ({ path }: ProjectFile) => (await filesBelow(dirname(path), /\.razor$/i)).length > 0;
  const servers: ProjectFile[] = [];
  for (const project of all.filter(isWeb)) {
    const related = [project, ...referencedBy(project)];
    if (related.some(isWasm) || (await Promise.all(related.map(hasComponents))).includes(true)) servers.push(project);
  }
  const hosted = new Set(servers.flatMap(({ references }) => references));
  const standalone = all.filter((project) => isWasm(project) && hasPage(project) && !hosted.has(resolve(project.path)));
  return [...servers, ...standalone].map(({ path }) => path).sort();
}

const projectsOfSolution = (path: string): string[] =>
  [...readTextFile(path, 'solution').matchAll(/"([^"]+\.[cf]sproj)"/gi)]
    .map(([, each = '']) => fromFileAt(path, each))
    .filter((each) => existsSync(each));

/** A Web App's client has no page of its own, so its server stands for it. */
async function withItsServer(path: string): Promise<string[]> {
  const project = readProject(path);
  if (!isWasm(project) || hasPage(project)) return [path];
  const nearby = await webProjectsAmong(await filesBelow(join(dirname(path), '..'), PROJECT, DEPTH - 1));
  const servers = nearby.filter((each) => readProject(each).references.includes(resolve(path)));
  return servers.length > 0 ? servers : [path];
}

/**
 * The web projects that a path stands for: a project file, a solution, or a folder with those in or below it.
 * Undefined if it holds no project at all, or a published site.
 */
export async function webProjectsAt(path: string): Promise<string[] | undefined> {
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isFile()) {
    if (SOLUTION.test(path)) return webProjectsAmong(projectsOfSolution(path));
    return PROJECT.test(path) ? withItsServer(path) : undefined;
  }
  const names = await readdir(path).catch((): string[] => []);
  const own = names.filter((name) => PROJECT.test(name)).map((name) => join(path, name));
  const isSite =
    !names.some((name) => SOLUTION.test(name)) && names.some((name) => /^(index\.html|wwwroot|_framework)$/.test(name));
  if (own.length === 0 && isSite) return undefined;
  const [only, ...others] = own;
  if (only && others.length === 0 && [isWasm, isWeb].some((test) => test(readProject(only))))
    return withItsServer(only);
  const below = await filesBelow(path, PROJECT);
  return below.length > 0 ? webProjectsAmong(below) : undefined;
}
