import type { Client } from '../../system/http/client.js';
import type { Answer } from '../../model/site.js';
import { codeOf, messageOf } from '../../util/errors.js';
import { digest, TooLarge } from './digest.js';
import type { Download, FileRequest } from './file-source.js';

// Brotli is offered together with gzip, as browsers do. A host without Brotli then answers with gzip, which saves a request.
const offers = { br: 'br, gzip', gzip: 'gzip', identity: 'identity' };

function stageOf(error: unknown, answered: boolean): NonNullable<Answer['error']>['stage'] {
  if (error instanceof TooLarge) return 'limit';
  if (error instanceof Error && error.name.includes('Timeout')) return 'timeout';
  if (!answered) return 'request';
  return /^(Z_|ERR_+ERROR_|ERR_BROTLI)/.test(codeOf(error) ?? '') ? 'decode' : 'transfer';
}

/** Makes one GET request, and decodes its body. */
export async function download(client: Client, request: FileRequest): Promise<Download> {
  const answer: Answer = { accept: request.accept, status: null, headers: {}, wireBytes: 0 };
  try {
    const accept = request.isPage ? 'text/html,*/*;q=0.8' : '*/*';
    const { url, status, headers, body } = await client.get(request.url, {
      accept,
      'accept-encoding': offers[request.accept],
    });
    Object.assign(answer, { status, headers, ...(url !== request.url && { redirectedTo: url }) });
    const declared = (headers['content-encoding'] ?? '')
      .toLowerCase()
      .split(/\s*,\s*/)
      .reverse();
    const packed =
      status === 200 && request.packed && !/html/.test(headers['content-type'] ?? '') ? [request.packed] : [];
    // A host may send App.wasm.br with "Content-Encoding: br". It must not be decoded twice then.
    const digested = digest(
      body,
      declared.includes(packed[0] ?? '?') ? declared : [...declared, ...packed],
      request.algorithms,
    );
    body.on('data', (chunk: Buffer) => (answer.wireBytes += chunk.length));
    return { answer, ...(await digested) };
  } catch (error) {
    client.signal?.throwIfAborted();
    const stage = stageOf(error, answer.status !== null);
    return failedDownload(request, { stage, text: messageOf(error) || (codeOf(error) ?? 'failed') }, answer);
  }
}

export function failedDownload({ accept }: FileRequest, error: Answer['error'], soFar?: Answer): Download {
  return {
    answer: { accept, status: null, headers: {}, wireBytes: 0, ...soFar, error },
    bytes: Buffer.alloc(0),
    size: 0,
    hashes: [],
  };
}
