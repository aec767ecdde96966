import pLimit from 'p-limit';
import { addressOf, isUnpackedByPage } from '../dotnet/custom-loading.js';
import { isComplete, kindOfBody } from '../dotnet/formats.js';
import { algorithmOf } from '../dotnet/hashes.js';
import type { DeclaredFile, SweptFile } from '../model/site.js';
import type { Client } from './client.js';
import { download } from './download.js';

const CONCURRENCY = 6;

async function sweepFile(client: Client, file: DeclaredFile): Promise<SweptFile> {
  const url = addressOf(file);
  const packed = isUnpackedByPage(file) ? (url.includes('.br') ? 'br' : 'gzip') : undefined;
  const algorithms = file.claims.map(({ hash }) => algorithmOf(hash));
  const { answer, bytes, size, hashes } = await download(client, {
    url,
    accept: 'br',
    algorithms,
    packed,
    isPage: file.kind === 'page',
  });
  const kind = kindOfBody(bytes);
  const body = answer.error
    ? undefined
    : { bytes: size, hashes, kind, complete: size === bytes.length ? isComplete(kind, bytes) : null };
  return { ...file, answers: [{ ...answer, body }] };
}

/** Fetches every file outside the browser, and reduces each body to facts. */
export const sweep = (client: Client, files: DeclaredFile[]): Promise<SweptFile[]> =>
  pLimit(CONCURRENCY).map(files, (file) => sweepFile(client, file));
