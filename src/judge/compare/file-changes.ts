import type { Difference } from '../../model/comparison.js';
import type { Site, SweptSite } from '../../model/run.js';
import type { SweptFile } from '../../model/site.js';
import { groupBy, unique } from '../../util/lists.js';

/**
 * A site's files by logical name. Of two with one name, such as `/` and `/index.html`, the one that a boot needs is
 * taken.
 */
export const filesByName = ({ files }: SweptSite): Map<string, SweptFile> =>
  new Map(
    [...groupBy(files, ({ name }) => name)].map(([name, group]) => [
      name,
      group.find(({ need }) => need === 'boot') ?? group[0],
    ]),
  );

/** What identifies a file's content, whatever its fingerprint. */
export const contentOf = (file: SweptFile): string | undefined =>
  file.answers.find(({ status }) => status === 200)?.body?.hashes[0] ?? file.claims[0]?.hash;

const bodyOf = (file: SweptFile | undefined) => file?.answers.find(({ status }) => status === 200)?.body;

export function fileChanges(baseline: Site, candidate: Site): Difference['files'] {
  if (baseline.files.length === 0 || candidate.files.length === 0) return [];
  const [olds, news] = [filesByName(baseline), filesByName(candidate)];
  const changes = unique([...olds.keys(), ...news.keys()]).flatMap((name): Difference['files'] => {
    const [old, next] = [olds.get(name), news.get(name)];
    // A page that differs on every request says nothing about the build.
    if (old && next && (contentOf(old) === contentOf(next) || old.dynamic === true || next.dynamic === true)) return [];
    return [
      {
        name,
        change: !old ? 'added' : !next ? 'removed' : 'changed',
        before: bodyOf(old)?.bytes ?? null,
        after: bodyOf(next)?.bytes ?? null,
      },
    ];
  });
  const growth = ({ before, after }: (typeof changes)[number]) => Math.abs((after ?? 0) - (before ?? 0));
  return changes.sort((a, b) => growth(b) - growth(a) || a.name.localeCompare(b.name));
}

const TELLING_HEADERS = [
  'cache-control',
  'content-encoding',
  'content-type',
  'vary',
  'content-security-policy',
  'cross-origin-opener-policy',
  'cross-origin-embedder-policy',
  'access-control-allow-origin',
  'x-content-type-options',
];

/** One entry for each change, with all the files that it touches. */
export function headerChanges(baseline: Site, candidate: Site): Difference['headers'] {
  const olds = filesByName(baseline);
  const valueOf = (file: SweptFile, header: string) =>
    file.answers[0]?.headers[header]?.replace(/'nonce-[^']*'/g, "'nonce'") ?? null;
  const changes = [...filesByName(candidate)].flatMap(([name, next]) => {
    const old = olds.get(name);
    if (!old || !bodyOf(old) || !bodyOf(next)) return [];
    return TELLING_HEADERS.map((header) => ({
      name,
      header,
      before: valueOf(old, header),
      after: valueOf(next, header),
    })).filter(({ before, after }) => before !== after);
  });
  return [...groupBy(changes, ({ header, before, after }) => JSON.stringify([header, before, after])).values()].map(
    (group) => {
      const [{ header, before, after }] = group;
      return { header, before, after, files: group.map(({ name }) => name) };
    },
  );
}
