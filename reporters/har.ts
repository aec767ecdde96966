import { STATUS_CODES } from 'node:http';
import type { Run } from '../src/model/run.js';
import type { HttpHeaders, RequestRecord, Visit } from '../src/model/visit.js';
import { describeVisit } from './wording.js';

const pairs = (entries: Iterable<[string, string]>) => [...entries].map(([name, value]) => ({ name, value }));
const headerList = (headers: HttpHeaders) => pairs(Object.entries(headers));

function entryOf(request: RequestRecord, visit: Visit, pageref: string) {
  const { url, startMs, endMs, responseMs, wireStatus, source, responseHeaders } = request;
  const time = (endMs ?? startMs) - startMs;
  const wait = Math.min(time, Math.max(0, (responseMs ?? startMs) - startMs));
  const shared = { httpVersion: request.protocol ?? '', cookies: [], headersSize: -1 };
  // The HAR gives the server's own status. The status that the page saw is used only where the server was not asked.
  const status = wireStatus ?? request.status ?? 0;
  return {
    pageref,
    startedDateTime: new Date(Date.parse(visit.startedAt) + startMs).toISOString(),
    time,
    request: {
      method: request.method,
      url,
      ...shared,
      headers: headerList(request.requestHeaders),
      queryString: URL.canParse(url) ? pairs(new URL(url).searchParams) : [],
      bodySize: -1,
    },
    response: {
      status,
      statusText: STATUS_CODES[status] ?? '',
      ...shared,
      headers: headerList(responseHeaders),
      content: { size: request.decodedBytes, mimeType: responseHeaders['content-type'] ?? '' },
      redirectURL: request.redirectedTo ?? '',
      bodySize: source === 'network' ? Number(responseHeaders['content-length']) || -1 : 0,
      _transferSize: request.transferBytes,
      _error: request.error,
      _fetchedViaServiceWorker: source === 'service-worker',
    },
    cache: {},
    timings: { send: 0, wait, receive: time - wait },
    _fromCache: source === 'http-cache' ? 'disk' : undefined,
    _resourceType: request.type,
    _source: source,
  };
}

/** HAR 1.2, with a page for each visit. A browser's own export shows a 304 as 200; this one does not. */
export function renderHar(run: Run): string {
  const visits = run.deployments.flatMap((site) =>
    site.visits.map((visit) => ({ visit, title: `${site.name}: ${describeVisit(visit, site)}` })),
  );
  const log = {
    version: '1.2',
    creator: { name: 'bootlens', version: run.environment.bootlens },
    pages: visits.map(({ visit, title }, index) => ({
      id: `visit-${index}`,
      title,
      startedDateTime: visit.startedAt,
      pageTimings: { onContentLoad: -1, onLoad: -1, _ready: visit.boot.readyMs },
    })),
    entries: visits.flatMap(({ visit }, index) =>
      visit.requests.map((request) => entryOf(request, visit, `visit-${index}`)),
    ),
  };
  return `${JSON.stringify({ log })}\n`;
}
