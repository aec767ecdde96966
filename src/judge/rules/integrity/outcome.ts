import { groupOf } from '../../../dotnet/groups.js';
import { isSample } from '../../../model/evidence/requests.js';
import type { Site, SweptSite } from '../../../model/run.js';
import type { SiteFile, SweptFile } from '../../../model/site.js';
import { claimsAsSeen } from '../pwa/enforcement.js';
import { diagnose, type Diagnosis } from './diagnose.js';

function outcomeOf(file: SweptFile, diagnosis: Diagnosis): SiteFile['integrity']['outcome'] {
  if (diagnosis.state === 'fine') return file.claims.length > 0 ? 'verified' : 'no-hash';
  const absent = diagnosis.state === 'mismatch' && diagnosis.cause === 'html-fallback' && file.claims.length === 0;
  return absent ? 'unavailable' : diagnosis.state;
}

/** The site with an outcome on each file. Like the rules, it leaves the timing samples out. */
export function withOutcomes(swept: SweptSite): Site {
  const site = { ...swept, visits: swept.visits.filter((visit) => !isSample(visit)) };
  const files = [...diagnose(site)].map(([file, diagnosis]) => ({
    ...file,
    group: groupOf(file, site.manifest),
    integrity: {
      outcome: outcomeOf(file, diagnosis),
      enforced: claimsAsSeen(file, site).some(({ enforced }) => enforced),
    },
  }));
  return { ...swept, files };
}
