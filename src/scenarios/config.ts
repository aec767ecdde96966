import { existsSync } from 'node:fs';
import { dirname, resolve, win32 } from 'node:path';
import { configSchema, commandSchema, type Config, type CommandSettings } from '../model/config.js';
import { BootlensError } from '../model/errors.js';
import { mergeOptions, type Options } from '../model/options.js';
import { validate } from '../model/validate.js';
import { readJsonFile } from '../storage/json-file.js';
import { existingPath } from '../storage/paths.js';
import { urlMeantBy, type TargetInput } from './target.js';
import { importDefault } from './user-modules.js';

const NAMES = ['bootlens.config.json', 'bootlens.config.mjs'];
const PATH_KEYS = ['folder', 'publish', 'storageState', 'journey', 'out'];

export interface LoadedConfig {
  /** What relative paths in it start from. */
  folder: string;
  config: Config;
}

/** Reads the given file, else the one in the current folder. With neither, the config is empty. */
export async function loadConfig(given?: string): Promise<LoadedConfig> {
  const present = NAMES.filter((name) => existsSync(name));
  if (given === undefined && present.length > 1)
    throw new BootlensError(`There are both ${present.join(' and ')}. Remove one, or choose with --config.`);
  const path = given === undefined ? present[0] : (existingPath(given) ?? given);
  if (path === undefined) return { folder: process.cwd(), config: {} };
  const config = /\.[cm]?js$/.test(path) ? await importDefault(path, 'config') : await readJsonFile(path, 'config');
  // Checked whole now; variables are filled in later, so that a secret is needed only by the target that uses it.
  validate(configSchema, withoutVariables(config), `${path}:`);
  return { folder: dirname(resolve(path)), config: config as Config };
}

const VARIABLE = /\$\{(?:env:)?([A-Za-z_]\w*)\}/g;

function mapValues(value: unknown, change: (text: string, key: string) => string | undefined, key = ''): unknown {
  if (typeof value === 'string') return change(value, key);
  if (Array.isArray(value)) return value.map((item) => mapValues(item, change, key));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, mapValues(child, change, name)]));
}

const hasVariable = (text: string): boolean => text.search(VARIABLE) >= 0;

const withoutVariables = (config: unknown): unknown =>
  mapValues(config, (text, key) =>
    ['basicAuth', 'timeout', 'locale', 'host'].includes(key) && hasVariable(text) ? undefined : text,
  );

function expanded<T>(part: T, folder: string): T {
  return mapValues(part, (text, key) => {
    // These are code, with a syntax of their own.
    if (key === 'ready' || key === 'deploy') return text;
    const value = text.replace(VARIABLE, (_, name: string) => {
      const found = process.env[name];
      if (!found)
        throw new BootlensError(`The config's "${key}" needs the environment variable ${name}, which is not set.`);
      return found;
    });
    const isPath =
      PATH_KEYS.includes(key) || (key === 'target' && (existsSync(resolve(folder, value)) || !urlMeantBy(value)));
    return isPath && !win32.isAbsolute(value) ? resolve(folder, value.replaceAll('\\', '/')) : value;
  }) as T;
}

export interface Plan {
  targets: Exclude<TargetInput, string>[];
  /** For the run as a whole. */
  options: Options;
  output: CommandSettings;
}

/** What to run: the named targets, or all in the config. Flags beat a target's options, which beat the config's. */
export function planFrom(
  { config, folder }: LoadedConfig,
  names: string[],
  flags: Options & CommandSettings = {},
): Plan {
  const { $schema, targets = {}, ...shared } = config;
  const split = (all: Options & CommandSettings) => {
    const pick = (own: boolean) =>
      Object.fromEntries(Object.entries(all).filter(([key]) => key in commandSchema.shape === own));
    return { options: pick(false) as Options, output: pick(true) as CommandSettings };
  };
  // A value that a flag replaces is dropped first, so that its variable need not be set.
  const layer = <T extends object>(part: T) =>
    expanded(
      Object.fromEntries(Object.entries(part).filter(([key]) => typeof flags[key as keyof Options] !== 'string')) as T,
      folder,
    );
  const { options, output } = split(mergeOptions(layer(shared), flags));

  const planned = (names.length > 0 ? names : Object.keys(targets)).map((name) => {
    const entry = Object.hasOwn(targets, name) ? targets[name] : undefined;
    if (entry === undefined) return { target: name, ...options };
    const {
      url,
      folder: path,
      target = url ?? path,
      ...own
    } = layer<Exclude<typeof entry, string> & { target?: string }>(
      typeof entry === 'string' ? { target: entry } : entry,
    );
    if (target === undefined || (url && path))
      throw new BootlensError(`The config's targets.${name} needs either "url" or "folder".`);
    return { name, target, ...split(mergeOptions(layer(shared), own, flags)).options };
  });
  return { targets: planned, options, output };
}
