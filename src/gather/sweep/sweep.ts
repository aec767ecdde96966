import pLimit from 'p-limit';
import { isUnpackedByPage } from '../../dotnet/custom-loading.js';
import { algorithmOf } from '../../dotnet/hashes.js';
import { addressOf, encodingOf, isMissing } from '../../model/evidence/files.js';
import type { Answer, Body, DeclaredFile, SweptFile } from '../../model/site.js';
import { extensionOf, withoutQuery } from '../../util/url.js';
import type { Download, FileRequest, FileSource } from '../sources/file-source.js';
import type { BrowserAnswers } from './browser-answers.js';
import { examine, type Sources } from './examine.js';
import { findElsewhere } from './find-elsewhere.js';

/** The sweep keeps as many requests open as a browser does to one host. */
const CONCURRENCY = 6;
/** How many missing files are looked for elsewhere. The rest are looked for only if one of these turns up. */
const SEARCHES = 30;

export interface SweepPlan extends Sources {
  /** The site's paths on disk, where there is a folder to look at. */
  knownPaths: string[];
  browserAnswers?: BrowserAnswers;
}

/** The encoding to ask for next. Undefined once the host has sent the file as it is. */
function acceptAfter({ status, headers, accept }: Answer): FileRequest['accept'] | undefined {
  const encoding = status === 200 ? headers['content-encoding'] : undefined;
  if (!encoding || encoding === 'identity' || accept === 'identity') return undefined;
  return accept === 'br' && encoding.includes('br') ? 'gzip' : 'identity';
}

/** Asks for Brotli, then gzip, then no encoding, and skips those that an earlier answer has already given. */
async function downloadEncodings(source: FileSource, request: FileRequest): Promise<Download[]> {
  const result = await source.fetch(request);
  return [result, ...(await downloadsAfter(source, request, result.answer))];
}

async function downloadsAfter(source: FileSource, request: FileRequest, answer: Answer): Promise<Download[]> {
  const accept = acceptAfter(answer);
  return accept ? downloadEncodings(source, { ...request, accept }) : [];
}

/** Whether a host that sends gzip has Brotli files too is asked of one file alone: the runtime, which every app has. */
async function unusedBrotliOf(
  source: FileSource,
  file: DeclaredFile,
  best: Download | undefined,
): Promise<number | undefined> {
  if (file.kind !== 'native' || !best || encodingOf(best.answer) !== 'gzip') return undefined;
  const { answer, hashes } = await source.fetch({
    url: `${withoutQuery(addressOf(file))}.br`,
    accept: 'identity',
    packed: 'br',
  });
  return answer.status === 200 && hashes[0] === best.hashes[0] ? answer.wireBytes : undefined;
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
  const browsers = plan.browserAnswers?.(file);
  const others = browsers ? await downloadsAfter(plan.source, request, browsers) : [];
  const isSettled = browsers && others.every(({ hashes }) => hashes[0] === browsers.body?.hashes[0]);
  // Where another encoding differs, the browser's is fetched after all, to be compared with it.
  const downloads = isSettled
    ? others
    : browsers
      ? [await plan.source.fetch(request), ...others]
      : await downloadEncodings(plan.source, request);
  const answers: Answer[] = isSettled ? [browsers] : [];
  for (const download of downloads) answers.push(await examine(plan, file, download, downloads));
  // A page with a nonce or a time in it differs between any two requests, whatever their encoding.
  const disagree = file.claims.length === 0 && new Set(downloads.map(({ hashes }) => hashes[0])).size > 1;
  const dynamic = disagree && (await plan.source.fetch(request)).hashes[0] !== downloads[0]?.hashes[0];
  if (!dynamic) return { ...file, answers, brotliBytes: await unusedBrotliOf(plan.source, file, downloads[0]) };
  const withoutComparison = ({ diff, declares, page, ...body }: Body): Body => body;
  return {
    ...file,
    dynamic,
    answers: answers.map((answer) => ({ ...answer, body: answer.body && withoutComparison(answer.body) })),
  };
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
