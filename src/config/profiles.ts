import { profiles, type Profile, type Throttling } from '../model/throttling.js';
import { didYouMean } from '../util/did-you-mean.js';
import { BootlensError } from '../util/errors.js';

export function profileNamed(name: string, custom: Record<string, Partial<Throttling>> = {}): Profile {
  const all: Record<string, Partial<Throttling>> = { ...profiles, ...custom };
  if (!Object.hasOwn(all, name))
    throw new BootlensError(`There is no throttling profile "${name}".${didYouMean(name, Object.keys(all))}`);
  return { name, ...profiles.none, ...all[name] };
}
