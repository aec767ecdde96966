import { existsSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export const onPath = (name: string, env: NodeJS.ProcessEnv): string[] =>
  (env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, name));
