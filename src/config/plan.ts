import { existsSync } from 'node:fs';
import { commandSchema, type CommandSettings } from '../model/config.js';
import { optionsSchema, policyKeys, type Options } from '../model/options.js';
import type { TargetInput } from '../model/target.js';
import { didYouMean } from '../util/did-you-mean.js';
import { BootlensError } from '../util/errors.js';
import { urlMeantBy } from '../util/url.js';
import type { LoadedConfig } from './load.js';
import { mergeOptions } from './settings.js';
import { expanded } from './variables.js';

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
  // A Web App's further pages are named like "local (/counter)".
  const own = config.targets?.[name] ?? config.targets?.[name.replace(/ \(\/.*\)$/, '')];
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
  const webView = flags.attach ?? flags.app;
  if (webView !== undefined && names.length === 0)
    return { targets: [{ target: webView, ...optionsWith({}) }], output: outputSettings(loaded, flags) };
  const all = names.length > 0 ? [...names] : Object.keys(targets);
  // A command needs no target: it is started in the folder that it was given in.
  if (all.length === 0 && (flags.serve ?? config.serve)) all.push(`local=${flags.serve ? '.' : folder}`);
  const planned = all.map((name) => {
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
      target = location ?? url ?? path ?? described.attach ?? described.app ?? (described.serve && folder),
      ...own
    } = layerOf(location ? only(described, isOption) : described, folder, flags);
    if (target === undefined || (url && path))
      throw new BootlensError(
        `The config's targets.${key} needs either "url" or "folder", or else "serve", "attach" or "app".`,
      );
    return { name: key, target, ...optionsWith(own) };
  });
  return { targets: planned, output: outputSettings(loaded, flags) };
}
