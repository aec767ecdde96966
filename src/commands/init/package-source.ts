import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { z } from 'zod';
import { readJsonFile } from '../../system/json-file.js';

const lockSchema = z.object({ packages: z.record(z.string(), z.object({ resolved: z.string().optional() })) });

/** The name "bootlens" on the public registry is not ours, so nothing may be installed from there. */
const isPublicRegistry = (source: string): boolean => /^https?:\/\/[^/]*\b(npmjs|yarnpkg)\.\w+\//.test(source);

/** Where npm says that it got this copy: a git URL, a tarball's URL, or a path from the current folder. */
export function installedFrom(
  packageFolder = dirname(createRequire(import.meta.url).resolve('bootlens/package.json')),
): string | undefined {
  const [lock, project] = [join(packageFolder, '../.package-lock.json'), join(packageFolder, '../..')];
  if (basename(dirname(packageFolder)) !== 'node_modules' || !existsSync(lock)) return undefined;
  const source = lockSchema.safeParse(readJsonFile(lock, 'lock file')).data?.packages[
    `node_modules/${basename(packageFolder)}`
  ]?.resolved;
  if (!source || isPublicRegistry(source)) return undefined;
  if (!/^(git\+)?(https?|ssh|git):|^git\+file:/.test(source))
    return `file:${relative('.', resolve(project, source.replace(/^file:/, ''))).replaceAll(sep, '/')}`;
  // A password or token must not get into the repository.
  return source.replace(/^((?:git\+)?https?:\/\/)[^/@]+@/, '$1');
}
