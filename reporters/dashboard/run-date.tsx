import type { HistoryEntry } from '../../src/model/history.js';
import { formatDate } from '../../src/util/format.js';
import { type Reports, runHrefOf } from './links.js';

/** When a run began, as a link to it. The page's script adds how long ago that is. */
export function RunDate({ entry, reports, withAge }: { entry: HistoryEntry; reports: Reports; withAge?: boolean }) {
  const href = runHrefOf(entry, reports);
  const date = formatDate(entry.startedAt);
  return (
    <>
      {href ? <a href={href}>{date}</a> : date}
      {withAge && <span class="muted" data-age={entry.startedAt} />}
    </>
  );
}
