import { groupBy } from '../model/lists.js';
import type { Site } from '../model/run.js';
import type { SiteFile } from '../model/site.js';

/** By logical name. Of two with one name, such as `/` and `/index.html`, the one that a boot needs. */
export const filesByName = ({ files }: Site): Map<string, SiteFile> =>
  new Map(
    [...groupBy(files, ({ name }) => name)].map(([name, group]) => [
      name,
      group.find(({ need }) => need === 'boot') ?? group[0],
    ]),
  );

/** What identifies a file's content, whatever its fingerprint. */
export const contentOf = (file: SiteFile): string | undefined =>
  file.answers.find(({ status }) => status === 200)?.body?.hashes[0] ?? file.claims[0]?.hash;
