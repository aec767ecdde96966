import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** A folder and those above it, the nearest first. */
export function foldersUpFrom(start: string): string[] {
  const folder = resolve(start);
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** The root of the git repository that the current folder is in. Outside one, it is the current folder. */
export const repositoryRoot = (): string =>
  foldersUpFrom('.').find((folder) => existsSync(join(folder, '.git'))) ?? resolve('.');

/** A path as it is written into a file: relative, and with forward slashes. */
export const pathFrom = (folder: string, path: string): string => relative(folder, path).replaceAll(sep, '/') || '.';

export function isInside(folder: string, path: string): boolean {
  const way = pathFrom(folder, path);
  return way !== '..' && !way.startsWith('../') && !isAbsolute(way);
}
