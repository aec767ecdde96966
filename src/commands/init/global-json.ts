import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { readJsonFile } from '../../system/json-file.js';
import { foldersUpFrom, isInside } from './repository.js';

/** A global.json that chooses an SDK. */
export interface PinnedSdk {
  file: string;
  version: string;
}

const globalJsonSchema = z.object({ sdk: z.object({ version: z.string() }) });

/** As the SDK does, this heeds only the nearest global.json. One outside the repository is not on a runner. */
export function pinnedSdkOf(project: string, root: string): PinnedSdk | undefined {
  const file = foldersUpFrom(dirname(project))
    .filter((folder) => isInside(root, folder))
    .map((folder) => join(folder, 'global.json'))
    .find(existsSync);
  const version = file && globalJsonSchema.safeParse(readJsonFile(file, 'SDK settings')).data?.sdk.version;
  return file && version ? { file, version } : undefined;
}
