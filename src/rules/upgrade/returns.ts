import { formatAge } from '../../model/format.js';
import { hasBooted, visitOf } from '../../model/requests.js';
import type { Site } from '../../model/run.js';
import type { Fate, Upgrade } from '../../model/upgrade.js';
import type { Visit } from '../../model/visit.js';
import { notApplicable, notChecked, type CauseText, type Hit, type Skip } from '../rule.js';

export type Returned = Upgrade['returns'][number] & { visit: Visit };

/** The visits after the deploy. They say something only where a first-time visitor boots. */
export function returnsOf(site: Site): { upgrade: Upgrade; returns: Returned[] } | Skip {
  const { upgrade } = site;
  if (!upgrade) return notApplicable('only "bootlens upgrade" tests a redeploy');
  if (!hasBooted(visitOf(site, 'cold')))
    return notChecked('the new build does not boot for a first-time visitor either');
  const visits = site.visits.filter(({ kind }) => kind === 'upgrade');
  return {
    upgrade,
    returns: upgrade.returns.flatMap((entry, index) => (visits[index] ? [{ ...entry, visit: visits[index] }] : [])),
  };
}

/** The old files that the HTTP cache supplied, each with the header that kept it. */
export function keptFiles(files: Fate[]): Hit<'cached-page' | 'cached-file'>[] {
  const cause = files.some(({ kind, kept }) => kind === 'page' && kept) ? 'cached-page' : 'cached-file';
  return files.flatMap(({ url, kept }) =>
    kept
      ? [
          {
            cause,
            url,
            seen: `the old version came from the HTTP cache; ${kept.by} keeps it for ${formatAge(kept.seconds)}`,
          },
        ]
      : [],
  );
}

const PREVENT =
  'Send "Cache-Control: no-cache" for files that keep their name. That protects the next deploy, and does not rescue';

export const keptCauses = (outcome: string): Record<'cached-page' | 'cached-file', CauseText> => ({
  'cached-page': {
    says: `A returning visitor ${outcome}, because the browser reuses the old page`,
    fix: `${PREVENT} those who have the page cached: nothing reaches them until it expires or they reload. Keep the old build's files on the host until then.`,
    remedy: 'caching',
  },
  'cached-file': {
    says: `A returning visitor ${outcome}, because the browser reuses old files`,
    fix: `${PREVENT} those who have these cached. A new URL does rescue them: add a fingerprint or ?v=2 where the page names the file, or for dotnet.js in loadBootResource.`,
    remedy: 'caching',
  },
});
