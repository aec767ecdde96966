import { deflateRawSync } from 'node:zlib';
import { isComplete, kindOfBody } from '../../dotnet/formats.js';
import type { Body, BodyKind } from '../../model/site.js';
import { clip } from '../../util/format.js';
import type { Download } from '../sources/file-source.js';

export const WORTH_COMPRESSING = 50_000;
const SAMPLE = 8192;

/** Estimates a body's size under gzip from four pieces of it, which is far cheaper than compressing it all. */
function estimateGzip(bytes: Buffer, size: number): number {
  const starts = [1, 3, 5, 7].map((eighth) => Math.floor((bytes.length * eighth) / 8));
  const samples = Buffer.concat(starts.map((start) => bytes.subarray(start, start + SAMPLE)));
  return Math.round((size * deflateRawSync(samples, { level: 3 }).length) / samples.length);
}

export function excerptOf(bytes: Buffer, kind: BodyKind): string {
  const start = bytes.toString('utf8', 0, 16_000);
  if (kind === 'html') {
    const words = start
      .replace(/<(script|style)\b[^]*?(<\/\1>|$)|<[^<>]*>/gi, ' ')
      .replace(/\s+/g, ' ')
      .trim();
    return clip(words, 200);
  }
  return kind === 'text' || kind === 'lfs-pointer' ? clip(start, 120) : bytes.toString('hex', 0, 16);
}

export function factsOf({ answer, bytes, size, hashes }: Download): Body | undefined {
  if (answer.error) return undefined;
  const kind = kindOfBody(bytes);
  const plain = size >= WORTH_COMPRESSING && answer.wireBytes >= size && answer.accept === 'br';
  return {
    bytes: size,
    hashes,
    kind,
    complete: size === bytes.length ? isComplete(kind, bytes) : null,
    gzipBytes: plain ? estimateGzip(bytes, size) : undefined,
  };
}
