import { groupOf } from '../../dotnet/groups.js';
import type { SiteFile, SweptFile } from '../../model/site.js';
import { claimsAsSeen } from '../pwa/enforcement.js';
import { diagnose, type Diagnosis } from './diagnose.js';
import type { SweptSite } from './file-facts.js';

function outcomeOf(file: SweptFile, diagnosis: Diagnosis): SiteFile['integrity']['outcome'] {
  if (diagnosis.state === 'fine') return file.claims.length > 0 ? 'verified' : 'no-hash';
  const absent = diagnosis.state === 'mismatch' && diagnosis.cause === 'html-fallback' && file.claims.length === 0;
  return absent ? 'unavailable' : diagnosis.state;
}

export const withOutcomes = (site: SweptSite): SiteFile[] =>
  [...diagnose(site)].map(([file, diagnosis]) => ({
    ...file,
    group: groupOf(file, site.manifest),
    integrity: {
      outcome: outcomeOf(file, diagnosis),
      enforced: claimsAsSeen(file, site).some(({ enforced }) => enforced),
    },
  }));
