// What a live run must have in common with its recording.

const fieldsOf = (value) => Object.keys(JSON.parse(JSON.stringify(value ?? {}))).sort();

/** Ports and fingerprints differ from one run or publish to the next. */
const stableName = (url) => new URL(url).pathname.replace(/\.[\w-]{5,10}(?=(\.lib\.module)?\.\w+(\.gz)?$)/, '');

/** What must not depend on timing. A boot that fails, or a second version of a worker, cuts requests off at random. */
export function stablePartOf({ app, files, visits, rules }) {
  const isSteady = ({ boot, kind }) => boot.outcome === 'ready' && ['cold', 'warm'].includes(kind);
  const requestLines = ({ requests }) =>
    requests
      .filter(({ by, url }) => by === 'page' && !url.includes('/_blazor'))
      .map(
        ({ url, type, status, fromDotnet, integrity }) =>
          `${stableName(url)} ${type} ${status} ${!!fromDotnet} ${!!integrity}`,
      )
      .sort();
  return {
    app,
    rules: rules.filter(({ rule }) => !rule.startsWith('speed/')).map(({ rule, status }) => `${rule} ${status}`),
    files:
      visits.slice(0, 1).every(isSteady) &&
      files.map(({ url, kind, integrity }) => `${stableName(url)} ${kind} ${integrity.outcome}`).sort(),
    visits: visits.map((visit) => ({
      title: `${visit.kind} ${visit.boot.outcome} ${visit.boot.failure}`,
      ...(isSteady(visit) && {
        fields: [visit, visit.boot, visit.document, visit.requests[0]].map((part) =>
          fieldsOf({ ...part, screenshot: undefined, filmstrip: undefined }),
        ),
        requests: requestLines(visit),
        stored: visit.cacheStorage.map(({ keys }) => keys.length).sort(),
      }),
    })),
  };
}
