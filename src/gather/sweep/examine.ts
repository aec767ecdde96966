// Reduces one download to the facts that rules read. Bodies are not kept.
import { featuresOfFile } from '../../dotnet/compat/file-features.js';
import { findManifest } from '../../dotnet/find-manifest.js';
import { scriptIsComplete } from '../../dotnet/formats.js';
import { bytesSatisfy, satisfies } from '../../dotnet/hashes.js';
import { ALL_CALLBACKS } from '../../dotnet/initializers.js';
import { readMarkup } from '../../dotnet/markup.js';
import { routingIn } from '../../dotnet/routes.js';
import { exportedNames } from '../../dotnet/script-reader.js';
import { faultInSettings } from '../../dotnet/settings.js';
import { encodingOf, manifestHashOf } from '../../model/evidence/files.js';
import type { Answer, Body, DeclaredFile, Markup } from '../../model/site.js';
import { decodeText } from '../../util/decode-text.js';
import { unique } from '../../util/lists.js';
import { extensionOf, withoutQuery } from '../../util/url.js';
import type { Download, FileSource } from '../sources/file-source.js';
import { excerptOf, factsOf } from './body-facts.js';
import { diffAgainst } from './line-diff.js';
import { proveByComparison, proveByRepair } from './proof.js';

export interface Sources {
  source: FileSource;
  markup: Markup;
  /** The folder that was given with --publish. */
  published: FileSource | undefined;
}

/** A copy of the file that has the expected hash, and where it comes from. Comparing with it shows what was changed. */
async function findGoodCopy(
  plan: Sources,
  file: DeclaredFile,
  downloads: Download[],
  claim: string,
): Promise<[Buffer, string] | undefined> {
  const served = downloads.find(({ hashes, answer }) => !answer.error && satisfies(claim, hashes));
  if (served) return [served.bytes, `its ${served.answer.headers['content-encoding'] ?? 'uncompressed'} form`];
  const published = (await plan.published?.fetch({ url: file.url, accept: 'identity' }))?.bytes;
  if (published?.length && bytesSatisfy(claim, published)) return [published, 'the published file'];
  for (const [suffix, packed] of [
    ['.br', 'br'],
    ['.gz', 'gzip'],
  ] as const) {
    const { bytes } = await plan.source.fetch({ url: withoutQuery(file.url) + suffix, accept: 'identity', packed });
    if (bytesSatisfy(claim, bytes)) return [bytes, `its ${suffix} sibling`];
  }
  return undefined;
}

/** What one form of a page or manifest names. Where its forms disagree, that tells which faults the stale one brings. */
function declarationsIn(
  { url, kind }: DeclaredFile,
  bytes: Buffer,
  { baseUrl }: Markup,
): Pick<Body, 'declares' | 'page'> {
  if (kind === 'page') {
    const { references, importMap, baseHref, placeholders } = readMarkup(decodeText(bytes), url);
    const named = [
      ...references.map((tag) => [tag.url, tag.integrity]),
      ...Object.values(importMap.imports).map((target) => [target, importMap.integrity[target]]),
    ];
    return { declares: unique(named.map((pair) => pair.join(' '))), page: { baseHref, placeholders } };
  }
  const { files } =
    kind === 'manifest' || kind === 'loader'
      ? findManifest([{ url, type: 'script', body: bytes }], baseUrl)
      : { files: [] };
  return files.length > 0 ? { declares: files.map((file) => [file.url, manifestHashOf(file)].join(' ')) } : {};
}

/** How a body came to differ from the hash that is claimed for it. */
async function changeAgainst(
  plan: Sources,
  file: DeclaredFile,
  bytes: Buffer,
  all: Download[],
  claim: string,
): Promise<Pick<Body, 'proof' | 'diff'>> {
  const proof = proveByRepair(bytes, claim);
  const goodCopy = proof ? undefined : await findGoodCopy(plan, file, all, claim);
  return goodCopy ? { proof: proveByComparison(bytes, ...goodCopy), diff: diffAgainst(bytes, ...goodCopy) } : { proof };
}

/** How a body with no broken claim differs from another encoding of the same file. */
function changeBetween({ bytes, answer }: Download, other: Download): Pick<Body, 'proof' | 'diff'> {
  const isPlain = encodingOf(answer) === 'identity';
  return {
    proof: proveByComparison(bytes, other.bytes, 'another encoding of it'),
    diff: isPlain ? diffAgainst(bytes, other.bytes, `its ${encodingOf(other.answer)} form`) : undefined,
  };
}

export async function examine(plan: Sources, file: DeclaredFile, download: Download, all: Download[]): Promise<Answer> {
  const { answer, bytes, hashes, size } = download;
  const body = factsOf(download);
  if (!body) return answer;
  const claim = [...file.claims, ...(file.published ? [file.published] : [])].find(
    ({ hash }) => !satisfies(hash, hashes),
  )?.hash;
  const other = all.find((each) => !each.answer.error && each.answer.status === 200 && each.hashes[0] !== hashes[0]);
  const stray = answer.status !== 200 || (body.kind === 'html' && file.kind !== 'page');
  if (download === all[0] && !stray && size === bytes.length) body.features = featuresOfFile(file, body.kind, bytes);
  const isSuspect = !!claim || (file.kind === 'loader' && !body.features && (download === all[0] || !!other));
  if (extensionOf(file.url) === '.js' && body.kind === 'text' && isSuspect) body.complete = scriptIsComplete(bytes);
  if (file.kind === 'initializer')
    body.callbacks = exportedNames(bytes.toString()).filter((name) => ALL_CALLBACKS.includes(name));
  if (file.kind === 'assembly' && download === all[0]) body.routing = routingIn(file.url, bytes);
  if (file.kind === 'native' && download === all[0]) body.hasTimeZones = bytes.includes('America/New_York');
  if (file.kind === 'settings' && !stray) body.unreadable = faultInSettings(bytes);
  if (!stray && claim === undefined && !other && body.kind !== 'gzip' && body.kind !== 'lfs-pointer')
    return { ...answer, body };

  body.excerpt = excerptOf(bytes, body.kind);
  if (stray || size === 0 || size !== bytes.length) return { ...answer, body };
  const change =
    claim === undefined ? other && changeBetween(download, other) : await changeAgainst(plan, file, bytes, all, claim);
  return { ...answer, body: { ...body, ...change, ...(other && declarationsIn(file, bytes, plan.markup)) } };
}
