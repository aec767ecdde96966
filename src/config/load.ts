import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { configSchema, type Config } from '../model/config.js';
import { readJsonFile } from '../system/json-file.js';
import { existingPath } from '../system/paths.js';
import { BootlensError } from '../util/errors.js';
import { validate } from '../util/validate.js';
import { importDefault } from './user-modules.js';
import { withoutVariables } from './variables.js';

const NAMES = ['bootlens.config.json', 'bootlens.config.mjs'];

export interface LoadedConfig {
  /** What relative paths in it start from. */
  folder: string;
  config: Config;
  found: boolean;
}

/** Reads the given file, else the one in the current folder. With neither, the config is empty. */
export async function loadConfig(given?: string): Promise<LoadedConfig> {
  const present = NAMES.filter((name) => existsSync(name));
  if (given === undefined && present.length > 1)
    throw new BootlensError(`There are both ${present.join(' and ')}. Remove one, or choose with --config.`);
  const path = given === undefined ? present[0] : (existingPath(given) ?? given);
  if (path === undefined) return { folder: process.cwd(), config: {}, found: false };
  return /\.[cm]?js$/.test(path)
    ? configFrom(await importDefault(path, 'config'), path, dirname(resolve(path)))
    : loadJsonConfig(path);
}

export const loadJsonConfig = (path: string): LoadedConfig =>
  configFrom(readJsonFile(path, 'config'), path, dirname(resolve(path)));

/**
 * Validates a whole config. Variables are filled in later, so that a secret is needed only by the target that uses it.
 */
export function configFrom(config: unknown, source: string, folder = process.cwd()): LoadedConfig {
  validate(configSchema, withoutVariables(config), `${source}:`);
  return { folder, config: config as Config, found: true };
}
