import type { HistoryEntry } from '../../src/model/history.js';
import { REPORTS_FOLDER } from '../notice.js';

/** The names of the reports that lie beside the dashboard. */
export type Reports = ReadonlySet<string>;

export const reportHrefOf = ({ report }: HistoryEntry, reports: Reports): string | undefined =>
  report !== undefined && reports.has(report) ? `${REPORTS_FOLDER}/${report}` : undefined;

export const jobHrefOf = ({ job }: HistoryEntry): string | undefined =>
  job && /^https?:\/\//.test(job) ? job : undefined;

/** A run's report if that is kept, or else its CI job. */
export const runHrefOf = (entry: HistoryEntry, reports: Reports): string | undefined =>
  reportHrefOf(entry, reports) ?? jobHrefOf(entry);

export const revisionOf = ({ commit, branch }: HistoryEntry): string | undefined =>
  [branch, commit?.slice(0, 8)].filter(Boolean).join(' ') || undefined;
