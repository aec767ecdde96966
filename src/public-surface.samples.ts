import * as library from './index.js';
import * as playwright from './playwright/index.js';
import { createProgram } from './cli/program.js';
import { configSchema } from './model/config.js';
import { formatNames, hostPresetNames } from './model/names.js';
import { profiles } from './model/throttling.js';
import { rules } from './judge/rules/index.js';

/** The names that other people's programs depend on. */
export const publicSurface = () => ({
  exports: Object.keys(library).sort(),
  playwright: Object.keys(playwright).sort(),
  flags: Object.fromEntries(
    createProgram().commands.map((command) => [command.name(), command.options.map(({ long }) => long).sort()]),
  ),
  config: Object.keys(configSchema.shape).sort(),
  choices: [...formatNames, ...hostPresetNames, ...Object.keys(profiles)],
  rules: Object.fromEntries(rules.map(({ id, causes }) => [id, Object.keys(causes).sort()])),
});
