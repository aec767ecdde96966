import { addressOf } from '../../../model/evidence/files.js';
import { pageUrlOf } from '../../../model/evidence/requests.js';
import { CONFIG_HEADER, type Place } from '../../../model/hosting.js';
import type { Site } from '../../../model/run.js';

/** The line of the host's config that decided a header, or the "status", of the answer for `url`. With no URL, of the page. */
export function placeBehind(site: Site, aspect: string, url = pageUrlOf(site)): Place | undefined {
  if (!site.hosting?.files.length) return undefined;
  const answers = [
    ...site.visits
      .flatMap(({ requests }) => requests)
      .filter((request) => request.url === url)
      .map(({ responseHeaders }) => responseHeaders),
    ...site.files
      .filter((file) => addressOf(file) === url)
      .flatMap((file) => file.answers.map(({ headers }) => headers)),
  ];
  const entries = answers.flatMap((headers) => headers[CONFIG_HEADER]?.split(', ') ?? []);
  const [, file, line] = /=(.+):(\d+)$/.exec(entries.find((entry) => entry.startsWith(`${aspect}=`)) ?? '') ?? [];
  return file ? { file, line: Number(line) } : undefined;
}
