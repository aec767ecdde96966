// What the recorder says, and what the server's own log says.
import { expect } from 'bootlens/playwright';

export const wireLines = (visit) =>
  visit.requests
    .filter(({ wireStatus }) => wireStatus !== null)
    .map(({ url, wireStatus }) => `${wireStatus} ${url.replace(/^https?:\/\/[^/]+/, '')}`)
    .sort();

/** What the server logged from the browser between the start of a visit and that of the next. */
export function logDuring(log, visits, visit) {
  const next = visits[visits.indexOf(visit) + 1];
  const [from, to] = [Date.parse(visit.startedAt), next ? Date.parse(next.startedAt) : Infinity];
  return log.filter(({ at, fromBrowser }) => fromBrowser && at >= from && at < to);
}

/** The browser checks a service worker for updates by itself, at a time of its choosing, and tells no DevTools client. */
export const withoutUpdateChecks = (log) => log.filter(({ url }) => !/service-worker(-assets)?\.js$/.test(url));

export const logLines = (entries) => entries.map(({ status, url }) => `${status} ${url}`).sort();

/** Holds the recorder against the server: the same URLs with the same statuses, request by request. */
export function expectAgreement(log, visits, kinds = visits.map(({ kind }) => kind)) {
  for (const kind of kinds) {
    const visit = visits.find((candidate) => candidate.kind === kind);
    expect(wireLines(visit), `the ${kind} visit against the server's log`).toEqual(
      logLines(logDuring(log, visits, visit)),
    );
  }
}
