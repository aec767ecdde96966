import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { readJsonFile } from '../../system/json-file.js';
import { isInside, pathFrom } from './repository.js';

export type Installer = 'dotnet' | 'npm';

const lockSchema = z.object({ packages: z.record(z.string(), z.object({ resolved: z.string().optional() })) });

export const ownFolder = (): string => dirname(createRequire(import.meta.url).resolve('bootlens/package.json'));

/** How this copy was installed. The .NET tool has its code beside its launcher. */
export const ownInstaller = (): Installer => (existsSync(join(ownFolder(), '../bootlens.dll')) ? 'dotnet' : 'npm');

/** The name "bootlens" on the public registry is not ours, so nothing may be installed from there. */
const isPublicRegistry = (source: string): boolean => /^https?:\/\/[^/]*\b(npmjs|yarnpkg)\.\w+\//.test(source);

/** Where npm says that it got this copy: a git URL, a tarball's URL, or a full path. The .NET SDK keeps no such note. */
export function installedFrom(root: string, packageFolder = ownFolder()): string | undefined {
  const [lock, project] = [join(packageFolder, '../.package-lock.json'), join(packageFolder, '../..')];
  if (basename(dirname(packageFolder)) !== 'node_modules' || !existsSync(lock)) return undefined;
  const source = lockSchema.safeParse(readJsonFile(lock, 'lock file')).data?.packages[
    `node_modules/${basename(packageFolder)}`
  ]?.resolved;
  if (!source || isPublicRegistry(source)) return undefined;
  if (/^(git\+)?(https?|ssh|git):/.test(source)) return source;
  const path = resolve(project, source.replace(/^file:/, ''));
  // A clone or a tarball elsewhere on this machine is of no use to a runner.
  return source.startsWith('git+file:') || !isInside(root, path) ? undefined : `file:${path}`;
}

/** A source as a pipeline names it. A path in the repository is given from its root. */
export function sourceInPipeline(source: string, root: string): string {
  const path = /^file:/.test(source) ? source.slice('file:'.length) : existsSync(source) ? source : undefined;
  // A password or token must not get into the repository.
  if (path === undefined || !isInside(root, path)) return source.replace(/^((?:git\+)?https?:\/\/)[^/@]+@/, '$1');
  return `${source.startsWith('file:') ? 'file:' : './'}${pathFrom(root, path)}`;
}
