import { parse } from 'acorn';
import type { BodyKind } from '../model/site.js';

/** What a body is, from its first bytes. */
export function kindOfBody(bytes: Buffer): BodyKind {
  if (bytes.length === 0) return 'empty';
  const head = bytes.toString('latin1', 0, 1024);
  if (head.startsWith('\0asm')) return 'wasm';
  if (head.startsWith('MZ') && head.includes('\0')) return 'dll';
  if (head.startsWith('BSJB')) return 'pdb';
  if (head.startsWith('\xda\x27', 2) && head.startsWith('CmnD', 12)) return 'icu';
  if (head.startsWith('talb')) return 'timezones';
  if (head.startsWith('\x1f\x8b')) return 'gzip';
  if (head.startsWith('version https://git-lfs.github.com/spec/')) return 'lfs-pointer';
  if (
    /^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--[^]*?-->\s*)*<(!doctype\s+html|html|head|body|meta|title|script|base|h1|div|p)\b/i.test(
      head,
    )
  )
    return 'html';
  return bytes.subarray(0, 1024).some((byte) => byte < 9 || (byte > 13 && byte < 27)) ? 'binary' : 'text';
}

function wasmIsComplete(bytes: Buffer): boolean | null {
  let at = 8;
  let pastData = false;
  while (at < bytes.length) {
    // Only optional sections follow the data, so an overrun there is something appended, not a cut.
    if (pastData) return null;
    pastData = bytes[at] === 11;
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      const byte = bytes[++at];
      if (byte === undefined) return false;
      size += (byte & 0x7f) * 2 ** shift;
      more = byte >= 0x80;
    }
    at += 1 + size;
  }
  return at === bytes.length && at > 8;
}

function dllIsComplete(bytes: Buffer): boolean {
  const header = bytes.readUInt32LE(0x3c);
  const optional = header + 24;
  const sections = optional + bytes.readUInt16LE(header + 20);
  const last = sections + 40 * (bytes.readUInt16LE(header + 6) - 1);
  // A signature follows the last section.
  const certificates = optional + (bytes.readUInt16LE(optional) === 0x20b ? 144 : 128);
  const endOf = (offset: number, size: number) => bytes.readUInt32LE(offset) + bytes.readUInt32LE(size);
  return Math.max(endOf(last + 20, last + 16), endOf(certificates, certificates + 4)) <= bytes.length;
}

/** The table of contents has offsets and no sizes, so only a cut before the last item shows. */
function icuIsComplete(bytes: Buffer): false | null {
  const contents = bytes.readUInt16LE(0);
  const lastOffset = bytes.readUInt32LE(contents + 8 * bytes.readUInt32LE(contents));
  return contents + lastOffset < bytes.length ? null : false;
}

/** A script that was cut fails to parse at its very end, or inside something that is never closed. */
export function scriptIsComplete(bytes: Buffer): boolean | null {
  const text = bytes.toString();
  try {
    parse(text, { ecmaVersion: 'latest', allowImportExportEverywhere: true, allowAwaitOutsideFunction: true });
    return null;
  } catch (error) {
    const { raisedAt = 0, message } = error as SyntaxError & { raisedAt?: number };
    return raisedAt >= text.trimEnd().length || message.startsWith('Unterminated comment') ? false : null;
  }
}

/** Whether a body is as long as its own structure says; null for formats that don't say. */
export function isComplete(kind: BodyKind, bytes: Buffer): boolean | null {
  try {
    if (kind === 'wasm') return wasmIsComplete(bytes);
    if (kind === 'dll') return dllIsComplete(bytes);
    return kind === 'icu' ? icuIsComplete(bytes) : null;
  } catch {
    // A header points past the end.
    return false;
  }
}
