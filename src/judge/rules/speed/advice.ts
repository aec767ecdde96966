// What the speed rules share: the load that they reason about, and when a saving is worth a word.
import { visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { FileKind } from '../../../model/site.js';
import { formatBytes } from '../../../util/format.js';
import { type Load, loadOf, type Download } from '../../speed/load.js';
import { type Change, modelledNetworkMs, savingOf } from '../../speed/savings.js';
import { need } from '../needs.js';
import type { Hit } from '../rule.js';

/** A saving is left out unless it is near a round trip on the profile, and a fiftieth of the wait. */
const WORTH_A_NOTE = { ms: 400, share: 0.02 };
const WORTH_A_WARNING = { ms: 1000, share: 0.15 };

const firstLoad = need('cold load', 'no first visit booted in WebAssembly', (site) =>
  loadOf(site, visitOf(site, 'cold')),
);

export const speedRule = {
  severity: 'warning',
  quotes: true,
  servedOnly: true,
  wasmOnly: true,
  notApplicableIf: ({ upgrade, visits, app }: Site): string | false =>
    upgrade
      ? 'an upgrade is not about the first visit'
      : app.renderModes.includes('auto') &&
        visits.length > 0 &&
        'in Auto mode a first visit does not wait for the download',
  needs: { load: firstLoad },
} as const;

export interface Suggestion<Cause extends string> extends Pick<Hit<Cause>, 'cause' | 'seen' | 'snippet'> {
  change: Change;
  estimated?: boolean;
  /** The fix gives something up, or fits only some apps. So it is a note, however much it saves. */
  isAChoice?: boolean;
  /** The requests to list as evidence. */
  downloads?: Download[];
}

export function hitsOf<Cause extends string>(
  load: Load,
  suggestions: (Suggestion<Cause> | false | undefined)[],
): Hit<Cause>[] {
  const wholeMs = modelledNetworkMs(load);
  return suggestions.flatMap((suggestion): Hit<Cause>[] => {
    if (!suggestion) return [];
    const { change, estimated, isAChoice, downloads = [], ...hit } = suggestion;
    const saves = savingOf(load, change, { estimated });
    const reaches = ({ ms, share }: typeof WORTH_A_NOTE) => saves.ms >= Math.max(ms, share * wholeMs);
    if (!reaches(WORTH_A_NOTE)) return [];
    const severity = !isAChoice && reaches(WORTH_A_WARNING) ? 'warning' : 'info';
    const files = downloads.map(
      ({ request: { url }, bytes }) => ({ cause: hit.cause, severity, url, seen: formatBytes(bytes) }) as const,
    );
    return [{ ...hit, severity, saves }, ...files];
  });
}

export const without = (downloads: Download[]): Change => {
  const gone = new Set(downloads);
  return (download) => (gone.has(download) ? null : undefined);
};

export const shrunkTo = (share: number, downloads: Download[]): Change => {
  const shrunk = new Set(downloads);
  return (download) => shrunk.has(download) && { bytes: download.bytes * share };
};

export const downloadsOf = ({ downloads }: Load, kind: FileKind): Download[] =>
  downloads.filter(({ file }) => file?.kind === kind);

/** The size of the file itself, before any compression. */
export const sizeOf = ({ file, request }: Download): number => file?.answers[0]?.body?.bytes ?? request.decodedBytes;

export const largestFirst = (downloads: Download[]): Download[] => downloads.toSorted((a, b) => b.bytes - a.bytes);
