import type { FileSource } from '../../collect/sources/file-source.js';
import { kindOfBody } from '../../dotnet/formats.js';
import { algorithmOf, satisfies } from '../../dotnet/hashes.js';
import { addressOf } from '../../evidence/files.js';
import type { Site } from '../../model/run.js';
import type { Upgrade } from '../../model/upgrade.js';

/** Asks the new deployment for the lazy files of the old build, which a tab that is still open may yet load. */
export async function lostFiles(source: FileSource, before: Site): Promise<Pick<Upgrade, 'lost' | 'unanswered'>> {
  const [cold] = before.visits;
  const had = new Set([
    ...(cold?.requests.map(({ url }) => url) ?? []),
    ...(cold?.cacheStorage.flatMap(({ keys }) => keys) ?? []),
  ]);
  const later = before.files.filter(
    ({ kind, need, integrity }) =>
      need === 'on-demand' && ['assembly', 'script'].includes(kind) && integrity.outcome !== 'unavailable',
  );
  const lost: Upgrade['lost'] = [];
  const unanswered: NonNullable<Upgrade['unanswered']> = [];
  for (const file of later.filter((each) => !had.has(addressOf(each)))) {
    const { url } = file;
    const claims = file.claims.filter(({ by, enforced }) => enforced && by !== 'service-worker');
    const { answer, bytes, hashes } = await source.fetch({
      url: addressOf(file),
      accept: 'br',
      algorithms: claims.map(({ hash }) => algorithmOf(hash)),
    });
    const { status, error } = answer;
    // A host that is overloaded or out of reach has not said whether it has the file.
    if (error || status === null || status === 429 || status >= 500)
      unanswered.push({ url, error: error?.text ?? `HTTP ${status}` });
    else if (status !== 200 || kindOfBody(bytes) === 'html')
      lost.push({ url, seen: `now HTTP ${status}${status === 200 ? ' with a page' : ''}` });
    else if (claims.some(({ hash }) => !satisfies(hash, hashes))) lost.push({ url, seen: 'now has another hash' });
  }
  return { lost, unanswered: unanswered.length > 0 ? unanswered : undefined };
}
