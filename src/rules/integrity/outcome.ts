import { satisfies } from '../../dotnet/hashes.js';
import type { SiteFile, SweptFile } from '../../model/site.js';

function outcomeOf({ answers, claims }: SweptFile): SiteFile['integrity']['outcome'] {
  if (answers.some(({ status }) => status !== null && status >= 400)) return 'unavailable';
  if (answers.some(({ body }) => !body)) return 'not-checked';
  if (claims.length === 0) return 'no-hash';
  return answers.every(({ body }) => claims.every(({ hash }) => satisfies(hash, body?.hashes ?? [])))
    ? 'verified'
    : 'mismatch';
}

export const withOutcomes = (files: SweptFile[]): SiteFile[] =>
  files.map((file) => ({
    ...file,
    integrity: { outcome: outcomeOf(file), enforced: file.claims.some(({ enforced }) => enforced) },
  }));
