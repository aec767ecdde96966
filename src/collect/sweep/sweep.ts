import pLimit from 'p-limit';
import { isUnpackedByPage } from '../../dotnet/custom-loading.js';
import { scriptIsComplete } from '../../dotnet/formats.js';
import { algorithmOf, bytesSatisfy, satisfies } from '../../dotnet/hashes.js';
import { ALL_CALLBACKS } from '../../dotnet/initializers.js';
import { routingIn } from '../../dotnet/routes.js';
import { exportedNames } from '../../dotnet/script-reader.js';
import { addressOf, isMissing } from '../../evidence/files.js';
import type { Answer, DeclaredFile, Markup, Proof, SweptFile } from '../../model/site.js';
import { extensionOf, withoutQuery } from '../../util/url.js';
import type { Download, FileRequest, FileSource } from '../sources/file-source.js';
import { excerptOf, factsOf } from './body-facts.js';
import { findElsewhere } from './find-elsewhere.js';
import { proveByComparison, proveByRepair } from './proof.js';

/** The sweep keeps as many requests open as a browser does to one host. */
const CONCURRENCY = 6;
/** How many missing files are looked for elsewhere. The rest are looked for only if one of these turns up. */
const SEARCHES = 30;

export interface SweepPlan {
  source: FileSource;
  markup: Markup;
  /** The site's paths on disk, where there is a folder to look at. */
  knownPaths: string[];
  /** The folder that was given with --publish. */
  published: FileSource | undefined;
}

/** Asks for Brotli, then gzip, then no encoding, and skips those that an earlier answer has already given. */
async function downloadEncodings(source: FileSource, request: FileRequest): Promise<Download[]> {
  const result = await source.fetch(request);
  const encoding = result.answer.status === 200 ? result.answer.headers['content-encoding'] : undefined;
  if (!encoding || encoding === 'identity' || request.accept === 'identity') return [result];
  const accept = request.accept === 'br' && encoding.includes('br') ? 'gzip' : 'identity';
  return [result, ...(await downloadEncodings(source, { ...request, accept }))];
}

/** A copy of the file that has the expected hash, and where it comes from. Comparing with it shows what was changed. */
async function findGoodCopy(
  plan: SweepPlan,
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

async function examine(plan: SweepPlan, file: DeclaredFile, download: Download, all: Download[]): Promise<Answer> {
  const { answer, bytes, hashes, size } = download;
  const body = factsOf(download);
  if (!body) return answer;
  const claim = [...file.claims, ...(file.published ? [file.published] : [])].find(
    ({ hash }) => !satisfies(hash, hashes),
  )?.hash;
  const other = all.find((each) => !each.answer.error && each.hashes[0] !== hashes[0]);
  const stray = answer.status !== 200 || (body.kind === 'html' && file.kind !== 'page');
  const unexpected =
    stray || claim !== undefined || other !== undefined || body.kind === 'gzip' || body.kind === 'lfs-pointer';
  if (extensionOf(file.url) === '.js' && body.kind === 'text' && (claim ?? file.kind === 'loader'))
    body.complete = scriptIsComplete(bytes);
  if (file.kind === 'initializer')
    body.callbacks = exportedNames(bytes.toString()).filter((name) => ALL_CALLBACKS.includes(name));
  if (file.kind === 'assembly' && download === all[0]) body.routing = routingIn(file.url, bytes);
  if (!unexpected) return { ...answer, body };

  let proof: Proof | undefined;
  if (!stray && size > 0 && size === bytes.length) {
    proof =
      claim === undefined
        ? other && proveByComparison(bytes, other.bytes, 'another encoding of it')
        : proveByRepair(bytes, claim);
    const goodCopy = !proof && claim !== undefined && (await findGoodCopy(plan, file, all, claim));
    if (goodCopy) proof = proveByComparison(bytes, ...goodCopy);
  }
  return { ...answer, body: { ...body, excerpt: excerptOf(bytes, body.kind), proof } };
}

async function sweepFile(plan: SweepPlan, file: DeclaredFile): Promise<SweptFile> {
  const url = addressOf(file);
  const packed = isUnpackedByPage(file) ? (extensionOf(url) === '.br' ? 'br' : 'gzip') : undefined;
  const request: FileRequest = {
    url,
    accept: 'br',
    packed,
    algorithms: file.claims.map(({ hash }) => algorithmOf(hash)),
    isPage: file.kind === 'page',
  };
  const downloads = await downloadEncodings(plan.source, request);
  const answers: Answer[] = [];
  for (const download of downloads) answers.push(await examine(plan, file, download, downloads));
  // A page with a nonce or a time in it differs between any two requests, whatever their encoding.
  const disagree = file.claims.length === 0 && new Set(downloads.map(({ hashes }) => hashes[0])).size > 1;
  const dynamic = disagree && (await plan.source.fetch(request)).hashes[0] !== downloads[0]?.hashes[0];
  return { ...file, answers, dynamic: dynamic || undefined };
}

/** Fetches every file outside the browser, in each encoding that the host has, and reduces each body to facts. */
export async function sweep(plan: SweepPlan, files: DeclaredFile[]): Promise<SweptFile[]> {
  const limit = pLimit(CONCURRENCY);
  const swept = await limit.map(files, (file) => sweepFile(plan, file));
  const missing = swept
    .filter((file) => file.need !== 'optional' && isMissing(file))
    .sort((a, b) => Number(b.kind === 'loader') - Number(a.kind === 'loader'));
  const search = async (file: SweptFile) =>
    (file.foundAt = await findElsewhere(plan.source, file, plan.markup, plan.knownPaths));
  const found = await limit.map(missing.slice(0, SEARCHES), search);
  if (found.some(Boolean)) await limit.map(missing.slice(SEARCHES), search);
  return swept;
}
