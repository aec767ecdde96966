import { existsSync, realpathSync } from 'node:fs';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { readMarkup } from '../../dotnet/markup.js';
import type { Markup } from '../../model/site.js';
import { decodeText } from '../../util/decode-text.js';
import { codeOf, messageOf, TargetError } from '../../util/errors.js';

export interface FileOnDisk {
  path: string;
  size: number;
  modified: Date;
}

/** The file at a URL path below `root`. Nothing outside is found, by `..` or by a link, and case matters on every system. */
export async function fileIn(root: string, urlPath: string): Promise<FileOnDisk | undefined> {
  const segments = urlPath.split('/').filter(Boolean);
  if (urlPath.endsWith('/') || segments.some((segment) => /^\.\.?$|[\\:\0]/.test(segment))) return undefined;
  try {
    const path = await realpath(join(root, ...segments));
    const [found, asked] = [relative(root, path), segments.join(sep)];
    if (found.split(sep)[0] === '..' || isAbsolute(found)) return undefined;
    if (found !== asked && found.toLowerCase() === asked.toLowerCase()) return undefined;
    const stats = await stat(path);
    return stats.isFile() ? { path, size: stats.size, modified: stats.mtime } : undefined;
  } catch {
    return undefined;
  }
}

/** StaticWebAssetBasePath puts the app into a folder below wwwroot, and may leave an unfilled copy of its page above. */
async function nestedAppIn(root: string): Promise<string | undefined> {
  const page = (await fileIn(root, 'index.html')) && (await pageIn(root));
  if (basename(root) !== 'wwwroot' || existsSync(join(root, '_framework')) || page?.placeholders.length === 0)
    return undefined;
  const paths = await pathsIn(root);
  const [app, ...others] = paths
    .filter((path) => path.endsWith('/index.html'))
    .map((path) => dirname(path))
    .filter((folder) => paths.some((path) => path.startsWith(`${folder}/_framework/`)));
  return app && others.length === 0 ? join(root, app) : undefined;
}

/** What to tell the user, if the app was found in a folder below the wwwroot that they named. */
export function noteOnRoot(given: string, root: string): string[] {
  const below = relative(realpathSync(given), root).replaceAll(sep, '/');
  return /^(wwwroot)?$/.test(below)
    ? []
    : [`The app is in ${below}, as StaticWebAssetBasePath has it, so that folder was checked.`];
}

/** The folder to serve, given `publish/` or its `wwwroot/`. */
export async function webRootOf(folder: string, needsPage = true): Promise<string> {
  let root: string;
  let names: string[];
  try {
    root = await realpath(resolve(folder));
    names = await readdir(root);
  } catch (error) {
    const reasons: Record<string, string> = {
      ENOENT: 'does not exist. Check the path, or run "dotnet publish" first',
      ENOTDIR: 'is a file, not a published folder',
    };
    throw new TargetError(`${folder} ${reasons[codeOf(error) ?? ''] ?? `can't be read (${messageOf(error)})`}.`);
  }
  const beside =
    basename(root) === 'wwwroot' && !names.includes('_framework') ? await readdir(dirname(root)).catch(() => []) : [];
  if ([...names, ...beside].some((name) => /\.(csproj|fsproj|slnx?)$/.test(name))) {
    throw new TargetError(
      `${folder} holds a project's sources. Give the project's own folder to "check", or run "dotnet publish" and give its output.`,
    );
  }
  const inner = names.includes('wwwroot') ? await realpath(join(root, 'wwwroot')) : root;
  const nested = await nestedAppIn(inner);
  if (nested) return nested;
  for (const candidate of [root, inner]) if (await fileIn(candidate, 'index.html')) return candidate;
  if (names.length === 0) throw new TargetError(`${folder} is empty. Give the folder that "dotnet publish" wrote.`);
  if (!needsPage) return inner;
  const isServerApp = names.includes('wwwroot') && names.some((name) => name.endsWith('.deps.json'));
  throw new TargetError(
    isServerApp
      ? `${folder} is an ASP.NET Core app, which renders its pages itself, so it can't be served as files.`
      : `${folder} has no index.html or wwwroot/index.html. Give the folder that "dotnet publish" wrote.`,
  );
}

const ANY_ORIGIN = 'http://localhost/';

export const pageIn = async (root: string): Promise<Markup> =>
  readMarkup(decodeText(await readFile(join(root, 'index.html'))), ANY_ORIGIN);

/** The path to serve at, with a slash at each end: `base` if given, else what `<base href>` names. */
export async function basePathOf(root: string, base: string | undefined): Promise<string> {
  if (base === undefined) return new URL('.', (await pageIn(root)).baseUrl).pathname;
  if (/^[a-z]+:|[?#]/i.test(base)) {
    throw new TargetError(`--base takes a path such as /app/, not "${base}". In Git Bash, leave out the first slash.`);
  }
  return new URL(`./${base.replaceAll('\\', '/')}/`.replace(/\/+/g, '/'), ANY_ORIGIN).pathname;
}

/** The paths of all files below `root`, with forward slashes. */
export async function pathsIn(root: string): Promise<string[]> {
  const entries = await readdir(root, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
    .sort();
}
