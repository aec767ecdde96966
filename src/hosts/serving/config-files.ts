import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { ConfigFile } from '../../model/hosting.js';
import { decodeText } from '../../util/decode-text.js';
import { messageOf, TargetError } from '../../util/errors.js';
import { unique } from '../../util/lists.js';

const MOST_BYTES = 1_000_000;

function encodingOf(bytes: Buffer): ConfigFile['encoding'] {
  const start = bytes.subarray(0, 3).toString('hex');
  if (start === 'efbbbf') return 'utf-8-bom';
  if (start.startsWith('feff') || bytes[0] === 0) return 'utf-16be';
  if (start.startsWith('fffe') || bytes[1] === 0) return 'utf-16le';
  return isUtf8(bytes) ? 'utf-8' : 'latin1';
}

export function configFileOf(name: string, path: string, bytes: Buffer): ConfigFile {
  const encoding = encodingOf(bytes);
  return { name, path, encoding, text: encoding === 'latin1' ? bytes.toString('latin1') : decodeText(bytes) };
}

export async function readConfigFile(name: string, path: string): Promise<ConfigFile> {
  try {
    if ((await stat(path)).size > MOST_BYTES) throw new Error('it is larger than 1 MB');
    return configFileOf(name, path, await readFile(path));
  } catch (error) {
    throw new TargetError(`Can't read ${path}: ${messageOf(error)}.`);
  }
}

export function bytesOf({ text, encoding }: ConfigFile): Buffer {
  if (encoding === 'latin1' || encoding === 'utf-8') return Buffer.from(text, encoding);
  const bytes = Buffer.from(`\ufeff${text}`, encoding === 'utf-8-bom' ? 'utf-8' : 'utf-16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

/** The folder that is deployed, if the app lies in it at its base path: `site` for `site/app` and the base `/app/`. */
export function siteFolderOf(root: string, prefix: string): string | undefined {
  const segments = prefix.split('/').filter(Boolean);
  const top = join(root, ...segments.map(() => '..'));
  return segments.length > 0 && join(top, ...segments) === root ? top : undefined;
}

/** The app's own folder, the deployed one, and the publish folder above wwwroot. */
export function configFoldersOf(root: string, prefix: string): string[] {
  const folders = unique([root, siteFolderOf(root, prefix) ?? root]);
  return [...folders, ...folders.filter((each) => basename(each) === 'wwwroot').map((each) => dirname(each))];
}

/** The first file of this name in these folders. Only Windows, where web.config is read, ignores its capitals. */
export async function findConfigFile(name: string, folders: string[]): Promise<ConfigFile | undefined> {
  for (const folder of folders) {
    const names = await readdir(folder).catch((): string[] => []);
    const found = names.find((each) => (name === 'web.config' ? each.toLowerCase() : each) === name);
    if (found && existsSync(join(folder, found))) return readConfigFile(name, join(folder, found));
  }
  return undefined;
}
