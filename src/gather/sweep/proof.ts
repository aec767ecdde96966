import { createHash } from 'node:crypto';
import { brotliDecompressSync, gunzipSync, inflateSync } from 'node:zlib';
import { kindOfBody } from '../../dotnet/formats.js';
import { algorithmOf, bytesSatisfy, satisfies } from '../../dotnet/hashes.js';
import { limits } from '../../model/limits.js';
import type { Proof } from '../../model/site.js';
import { clip } from '../../util/format.js';

// Bodies are handled as Latin-1 strings, which keep every byte.
const BOM = '\xef\xbb\xbf';
const BASE_HREF = /(<base\s[^>]*?href\s*=\s*)("[^"]*"|'[^']*'|[^\s>]+)/i;
const ELEMENT = /<(script|style|noscript|iframe)\b[^]*?<\/\1>|<!--[^]*?-->/gi;
const LONGEST_APPENDIX = 2048;

const toLf = (text: string): string => text.replaceAll('\r\n', '\n');
const toCrlf = (text: string): string => text.replace(/\r?\n/g, '\r\n');
const toggleBom = (text: string): string => (text.startsWith(BOM) ? text.slice(BOM.length) : BOM + text);
const folded = (text: string): string => (text.startsWith(BOM) ? text.slice(BOM.length) : text).replace(/\r+\n/g, '\n');
const squeezed = (text: string): string => text.replace(/\/\*[^]*?\*\/|<!--[^]*?-->|^\s*\/\/.*|[\s;"']/gm, '');

type Candidate = [change: Proof['change'], detail: string, text: string];

function* decodings(bytes: Buffer, depth = 0): Generator<Candidate> {
  for (const [name, decode] of [
    ['gzip', gunzipSync],
    ['Brotli', brotliDecompressSync],
    ['deflate', inflateSync],
  ] as const) {
    let decoded: Buffer;
    try {
      decoded = decode(bytes, { maxOutputLength: limits.examinedBodyBytes });
    } catch {
      continue;
    }
    yield [
      'wrong-encoding',
      `it is still ${name}-compressed: one more decode gives the right file`,
      decoded.toString('latin1'),
    ];
    if (depth === 0) yield* decodings(decoded, 1);
  }
}

function* textRepairs(text: string): Generator<Candidate> {
  yield [
    'bom',
    `a byte-order mark was ${text.startsWith(BOM) ? 'added' : 'removed'}: undoing that gives the right hash`,
    toggleBom(text),
  ];
  for (const [detail, converted] of [
    ['LF was converted to CRLF', toLf(text)],
    ['CRLF was converted to LF', toCrlf(text)],
  ] as const) {
    yield ['line-endings', `${detail}: converting back gives the right hash`, converted];
    yield [
      'line-endings',
      `${detail}, and the byte-order mark changed: undoing both gives the right hash`,
      toggleBom(converted),
    ];
  }
}

function* pageRepairs(text: string): Generator<Candidate> {
  const edited = BASE_HREF.exec(text)?.[2];
  for (const href of edited ? ['"/"', '"./"', "'/'"] : []) {
    const restored = text.replace(BASE_HREF, `$1${href}`);
    const closed = restored.replace(/(<base\s[^>]*?)\s*\/?>/i, '$1 />');
    for (const variant of [restored, closed]
      .flatMap((each) => [each, toLf(each), toCrlf(each)])
      .flatMap((each) => [each, toggleBom(each)])) {
      yield [
        'base-href',
        `<base href=${edited}> was ${href} when it was published: restoring that gives the right hash`,
        variant,
      ];
    }
  }
  for (const { index, 0: element } of [...text.matchAll(ELEMENT)].slice(-40)) {
    const [before, after] = [text.slice(0, index), text.slice(index + element.length)];
    for (const variant of [before + after, before + after.replace(/^\r?\n/, ''), before.trimEnd() + after]) {
      yield ['rewritten', `${clip(element, 100)} was injected: without it the hash is right`, variant];
    }
  }
}

function* repairs(bytes: Buffer): Generator<Candidate> {
  const kind = kindOfBody(bytes);
  const text = bytes.toString('latin1');
  if (kind === 'gzip' || kind === 'binary' || kind === 'text') yield* decodings(bytes);
  yield* textRepairs(text);
  if (kind === 'html') yield* pageRepairs(text);
  const prefix = kind === 'text' ? /^(\/\*[^]*?\*\/|.*\n)/.exec(text)?.[0] : undefined;
  if (prefix)
    for (const rest of [text.slice(prefix.length), text.slice(prefix.length).trimStart()])
      yield ['rewritten', 'text was put in front: without it the hash is right', rest];
}

function appendedLength(bytes: Buffer, claim: string): number | undefined {
  const algorithm = algorithmOf(claim);
  const start = Math.max(1, bytes.length - LONGEST_APPENDIX);
  const hash = createHash(algorithm).update(bytes.subarray(0, start));
  for (let end = start; end < bytes.length; end++) {
    if (satisfies(claim, [`${algorithm}-${hash.copy().digest('base64')}`])) return bytes.length - end;
    hash.update(bytes.subarray(end, end + 1));
  }
  return undefined;
}

/** Finds the change whose undoing makes a body satisfy its claim. */
export function proveByRepair(bytes: Buffer, claim: string): Proof | undefined {
  for (const [change, detail, text] of repairs(bytes)) {
    if (bytesSatisfy(claim, Buffer.from(text, 'latin1'))) return { change, detail };
  }
  const appended = ['text', 'html'].includes(kindOfBody(bytes)) ? appendedLength(bytes, claim) : undefined;
  return appended
    ? { change: 'rewritten', detail: `${appended} bytes were appended: without them the hash is right` }
    : undefined;
}

/** For changes that can't be undone: how a body differs from a copy that is known to be right. */
export function proveByComparison(bytes: Buffer, right: Buffer, goodCopy: string): Proof | undefined {
  if (bytes.equals(right)) return undefined;
  const [text, original] = [bytes.toString('latin1'), right.toString('latin1')];
  const differs = (change: Proof['change'], how: string) => ({ change, detail: `it differs from ${goodCopy} ${how}` });
  if (toggleBom(text) === original) return differs('bom', 'by a byte-order mark only');
  if (folded(text) === folded(original)) return differs('line-endings', 'in line endings only');
  if (original.startsWith(text))
    return {
      change: 'truncated',
      detail: `it is the first ${bytes.length} of the ${right.length} bytes of ${goodCopy}`,
    };
  if (!['text', 'html'].includes(kindOfBody(right))) return undefined;
  if (folded(text).replace(BASE_HREF, '') === folded(original).replace(BASE_HREF, ''))
    return differs('base-href', 'in <base href> only');
  if (squeezed(text) === squeezed(original)) return differs('rewritten', 'in white space and comments only');
  const lines = (each: string) => each.split('\n').length;
  return lines(text) * 10 < lines(original) && text.length < original.length
    ? differs('rewritten', `as a minified copy does: ${lines(original)} lines became ${lines(text)}`)
    : undefined;
}
