import { kindOfBody } from '../../dotnet/formats.js';
import { algorithmOf, satisfies } from '../../dotnet/hashes.js';
import type { FileSource } from '../../gather/sources/file-source.js';
import { addressOf, isMissing } from '../../model/evidence/files.js';
import type { SweptSite } from '../../model/run.js';
import type { SweptFile } from '../../model/site.js';
import type { Upgrade } from '../../model/upgrade.js';

const wasServed = (file: SweptFile): boolean =>
  !isMissing(file) && file.answers.every(({ status }) => (status ?? 0) < 400);

/** Asks the new deployment for the lazy files of the old build, which a tab that is still open may yet load. */
export async function lostFiles(source: FileSource, before: SweptSite): Promise<Pick<Upgrade, 'lost' | 'unanswered'>> {
  const [cold] = before.visits;
  const had = new Set([
    ...(cold?.requests.map(({ url }) => url) ?? []),
    ...(cold?.cacheStorage.flatMap(({ keys }) => keys) ?? []),
  ]);
  const later = before.files.filter(
    (file) => file.need === 'on-demand' && ['assembly', 'script'].includes(file.kind) && wasServed(file),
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
