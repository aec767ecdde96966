import { existsSync } from 'node:fs';
import { dirname, resolve, win32 } from 'node:path';
import { configSchema, commandSchema, type Config, type CommandSettings } from '../model/config.js';
import { BootlensError } from '../model/errors.js';
import { mapStrings, type StringChange } from '../model/map-strings.js';
import { didYouMean } from '../model/nearest.js';
import { mergeOptions, optionsSchema, type Options } from '../model/options.js';
import { validate } from '../model/validate.js';
import { policyKeys } from '../rules/policy.js';
import { readJsonFile } from '../storage/json-file.js';
import { existingPath } from '../storage/paths.js';
import { urlMeantBy, type TargetInput } from './target.js';
import { importDefault } from './user-modules.js';

const NAMES = ['bootlens.config.json', 'bootlens.config.mjs'];
const PATH_KEYS = ['folder', 'publish', 'storageState', 'journey', 'out', 'history'];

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

/** Checks it whole now. Variables are filled in later, so that a secret is needed only by the target that uses it. */
export function configFrom(config: unknown, source: string, folder = process.cwd()): LoadedConfig {
  validate(configSchema, withoutVariables(config), `${source}:`);
  return { folder, config: config as Config, found: true };
}

const VARIABLE = /\$\{(?:env:)?([A-Za-z_]\w*)\}/g;

const mapValues = (config: unknown, change: StringChange): unknown => mapStrings(config, change, 'customRules');

const hasVariable = (text: string): boolean => text.search(VARIABLE) >= 0;

const withoutVariables = (config: unknown): unknown =>
  mapValues(config, (text, key) =>
    ['basicAuth', 'timeout', 'settle', 'locale', 'host'].includes(key) && hasVariable(text) ? undefined : text,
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

type Flags = Options & CommandSettings;

const only = <T extends object>(part: T, keep: (key: string) => boolean): T =>
  Object.fromEntries(Object.entries(part).filter(([key]) => keep(key))) as T;
const isCommandSetting = (key: string): boolean => key in commandSchema.shape;
const isOption = (key: string): boolean => key in optionsSchema.shape;

/** A value that a flag replaces is dropped first, so that its variable need not be set. */
const layerOf = <T extends object>(part: T, folder: string, flags: Flags): T =>
  expanded(
    only(part, (key) => typeof flags[key as keyof Flags] !== 'string'),
    folder,
  );

export function outputSettings({ config, folder }: LoadedConfig, flags: Flags): CommandSettings {
  return { ...layerOf(only(config, isCommandSetting), folder, flags), ...only(flags, isCommandSetting) };
}

/** What the config says about judging a deployment. It needs no secret. */
export function judgingOptions({ config, folder }: LoadedConfig, name: string): Options {
  const own = config.targets?.[name];
  const isPolicy = (key: string) => (policyKeys as readonly string[]).includes(key);
  return expanded(
    mergeOptions<Options>(only(config, isPolicy), typeof own === 'object' ? only(own, isPolicy) : {}),
    folder,
  );
}

const isBareName = (text: string): boolean => /^[\w-]+$/.test(text) && !existsSync(text) && !urlMeantBy(text);

export interface Plan {
  targets: Exclude<TargetInput, string>[];
  output: CommandSettings;
}

/** What to run: the named targets, or all in the config. Flags beat a target's options, which beat the config's. */
export function planFrom(loaded: LoadedConfig, names: string[], flags: Flags = {}): Plan {
  const { config, folder } = loaded;
  const { targets = {} } = config;
  const optionsWith = (own: Options) =>
    mergeOptions<Options>(layerOf(only(config, isOption), folder, flags), own, only(flags, isOption));
  const planned = (names.length > 0 ? names : Object.keys(targets)).map((name) => {
    // `prod=https://…` gives the config's `prod` another location, and keeps its options.
    const [, key = name, location] = Object.hasOwn(targets, name) ? [] : (/^([^=]+)=(.+)$/s.exec(name) ?? []);
    const entry = Object.hasOwn(targets, key) ? targets[key] : undefined;
    if (entry === undefined && names.length === 1 && Object.keys(targets).length > 0 && isBareName(name))
      throw new BootlensError(
        `${name} is no folder, and no target of the config.${didYouMean(name, Object.keys(targets))}`,
      );
    if (entry === undefined) return { target: name, ...optionsWith({}) };
    const described: Exclude<typeof entry, string> & { target?: string } =
      typeof entry === 'string' ? { target: entry } : entry;
    const {
      url,
      folder: path,
      target = location ?? url ?? path,
      ...own
    } = layerOf(location ? only(described, isOption) : described, folder, flags);
    if (target === undefined || (url && path))
      throw new BootlensError(`The config's targets.${key} needs either "url" or "folder".`);
    return { name: key, target, ...optionsWith(own) };
  });
  return { targets: planned, output: outputSettings(loaded, flags) };
}
