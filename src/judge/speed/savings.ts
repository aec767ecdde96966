import { visitOf } from '../../model/evidence/requests.js';
import type { Saving } from '../../model/finding.js';
import type { Deployment, Site } from '../../model/run.js';
import { profiles } from '../../model/throttling.js';
import { sum } from '../../util/lists.js';
import { type Load, loadOf, type Download } from './load.js';
import { modelledReadyMs, networkMs } from './simulate.js';

/** The profile that savings are given for: a phone on a poor connection. */
export const SAVINGS_PROFILE = 'slow-4g';
const MODELLED_PROFILES = ['fast-4g', SAVINGS_PROFILE, '3g'] as const;

/** What a fix makes of one request. `null` means that it is no longer made, and nothing that it stays as it is. */
export type Change = (download: Download) => Partial<Download> | null | undefined | false;

export const modelledNetworkMs = ({ downloads }: Load): number =>
  Math.round(networkMs(downloads, profiles[SAVINGS_PROFILE]));

export function savingOf(
  load: Load,
  change: Change,
  { estimated = false, visit = 'cold' }: Partial<Saving> = {},
): Saving {
  const downloads = load.downloads.flatMap((download) => {
    const changed = change(download);
    return changed === null ? [] : { ...download, ...changed };
  });
  const bytesOf = (all: Download[]) => sum(all.map(({ bytes }) => bytes));
  return {
    bytes: Math.round(bytesOf(load.downloads) - bytesOf(downloads)),
    ms: Math.max(0, modelledNetworkMs(load) - modelledNetworkMs({ ...load, downloads })),
    profile: SAVINGS_PROFILE,
    visit,
    estimated,
  };
}

/** What a first visit would take on slower networks. */
export function modelledTimesOf(site: Site): Deployment['modelled'] {
  const load = loadOf(site, visitOf(site, 'cold'));
  return (
    load &&
    MODELLED_PROFILES.map((profile) => ({ profile, readyMs: Math.round(modelledReadyMs(load, profiles[profile])) }))
  );
}
