// What the browser has downloaded and verified need not be fetched again, unless something must be read from its bytes.
import { satisfies } from '../../dotnet/hashes.js';
import { mayHavePages } from '../../dotnet/routes.js';
import { FRAMEWORK_GZIP_SHARE } from '../../dotnet/sizes.js';
import { addressOf } from '../../model/evidence/files.js';
import { hasBooted } from '../../model/evidence/requests.js';
import type { Answer, BodyKind, DeclaredFile } from '../../model/site.js';
import type { RequestRecord } from '../../model/visit.js';
import { groupBy } from '../../util/lists.js';
import { extensionOf } from '../../util/url.js';
import type { VisitResult } from '../session.js';
import { WORTH_COMPRESSING } from './body-facts.js';

/** The browser's answer for a file, where it can stand for the one that the sweep would get by offering Brotli. */
export type BrowserAnswers = (file: DeclaredFile) => Answer | undefined;

const KINDS: Record<string, BodyKind | undefined> = { '.wasm': 'wasm', '.dll': 'dll' };

/** A browser ignores an integrity value that it can't read. This one it can, and it names a single hash. */
const ONE_SHA256 = /^sha256-[A-Za-z\d+/]{43}=$/;

function answerFrom(request: RequestRecord, kind: BodyKind, encodings: string[]): Answer | undefined {
  const { source, wireStatus, endMs, integrity = '', decodedBytes: bytes, requestHeaders, responseHeaders } = request;
  const encoding = responseHeaders['content-encoding'] ?? 'identity';
  const wireBytes = Number(responseHeaders['content-length'] ?? (encoding === 'identity' ? bytes : NaN));
  const isWhole = source === 'network' && wireStatus === 200 && endMs !== null && bytes > 0;
  const isSized = encoding === 'identity' ? wireBytes === bytes : wireBytes > 0 && wireBytes < bytes;
  // Over plain HTTP a browser offers no Brotli, and it offers zstd, which the sweep does not.
  const isAsked = /\bbr\b/.test(requestHeaders['accept-encoding'] ?? '') && encodings.includes(encoding);
  if (!isWhole || !isSized || !isAsked || !ONE_SHA256.test(integrity)) return undefined;
  const isPlain = encoding === 'identity' && bytes >= WORTH_COMPRESSING;
  const gzipBytes = isPlain ? Math.round(bytes * FRAMEWORK_GZIP_SHARE) : undefined;
  const body = { bytes, hashes: [integrity], kind, complete: null, gzipBytes };
  return { accept: 'br', status: 200, headers: responseHeaders, wireBytes, byBrowser: true, body };
}

/** With `brotliOnly`, another encoding in the browser does not show that the host has no Brotli for the sweep. */
export function browserAnswersOf(first: VisitResult | undefined, { brotliOnly = false } = {}): BrowserAnswers {
  // A boot that failed is diagnosed from the files themselves.
  if (first?.visit.kind !== 'cold' || !hasBooted(first.visit)) return () => undefined;
  const held = new Set(first.integrityHeld);
  const requests = groupBy(first.visit.requests, ({ url }) => url);
  const encodings = brotliOnly ? ['br'] : ['br', 'gzip', 'identity'];
  return (file) => {
    const url = addressOf(file);
    const [request, second] = requests.get(url) ?? [];
    const kind = file.kind === 'assembly' && !mayHavePages(file.url) ? KINDS[extensionOf(url)] : undefined;
    const answer = kind && request && !second && held.has(url) ? answerFrom(request, kind, encodings) : undefined;
    const claims = [...file.claims, ...(file.published ? [file.published] : [])];
    const hashes = answer?.body?.hashes ?? [];
    return answer && claims.length > 0 && claims.every(({ hash }) => satisfies(hash, hashes)) ? answer : undefined;
  };
}
