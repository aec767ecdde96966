import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Journey } from '../model/options.js';
import { BootlensError, messageOf } from '../util/errors.js';
import { firstLine } from '../util/format.js';

/** The default export of one of the user's own modules. `what` names it in an error. */
export async function importDefault(path: string, what: string): Promise<unknown> {
  const module = (await import(pathToFileURL(resolve(path)).href).catch((error: unknown) => {
    throw new BootlensError(`Can't load the ${what} ${path}: ${firstLine(messageOf(error))}.`);
  })) as { default?: unknown };
  if (module.default === undefined) throw new BootlensError(`The ${what} ${path} has no default export.`);
  return module.default;
}

export async function loadJourney(journey: string | Journey | undefined): Promise<Journey | undefined> {
  if (typeof journey !== 'string') return journey;
  const loaded = await importDefault(journey, 'journey');
  if (typeof loaded !== 'function')
    throw new BootlensError(`The journey ${journey} must export a function that takes a Playwright page.`);
  return loaded as Journey;
}
