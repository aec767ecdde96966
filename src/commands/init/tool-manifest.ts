import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readJsonFile } from '../../system/json-file.js';
import { pinnedSdkOf } from './global-json.js';
import { type Install, TOOL_SDK } from './install.js';
import { foldersUpFrom, isInside, pathFrom } from './repository.js';
import type { Setup } from './setup.js';

const NAMES = ['.config/dotnet-tools.json', 'dotnet-tools.json'] as const;
const withBootlens = z.object({ tools: z.object({ bootlens: z.object({}) }) });

/**
 * A tool manifest for the team, where there is none. One that exists is left alone, even with --force: with bootlens in it,
 * "dotnet tool restore" would fail for its other tools too, wherever the feed or the SDK is lacking.
 */
export function toolManifestSetup({ source, version }: Install, root: string): Setup {
  const install = `dotnet tool install bootlens --version ${version} --source "${source || '<its feed>'}"`;
  const pinned = pinnedSdkOf('global.json', root);
  if (pinned && parseInt(pinned.version) < TOOL_SDK) {
    const why = `${pathFrom('.', pinned.file)} asks for the SDK ${pinned.version}, which can't install bootlens`;
    return {
      files: [],
      next: [`No tool manifest was written: ${why}. Install it with --global, from another folder.`],
    };
  }
  const existing = foldersUpFrom('.')
    .filter((folder) => isInside(root, folder))
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);
  if (existing) {
    const isListed = withBootlens.safeParse(readJsonFile(existing, 'tool manifest')).success;
    return { files: [], next: isListed ? [] : [`To add bootlens to ${pathFrom('.', existing)}, run: ${install}`] };
  }
  const manifest = {
    version: 1,
    isRoot: true,
    tools: { bootlens: { version, commands: ['bootlens'], rollForward: false } },
  };
  return {
    files: [[pathFrom('.', join(root, NAMES[0])), `${JSON.stringify(manifest, null, 2)}\n`]],
    next: [`Each developer then runs this once, in the repository's root: ${install}`],
  };
}
