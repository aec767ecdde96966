import { kindOfBody } from '../../dotnet/formats.js';
import type { Answer } from '../../model/site.js';
import type { LoadedText } from '../../model/visit.js';
import { unreachable } from '../../util/errors.js';

export interface FileRequest {
  url: string;
  /** The best encoding to offer. */
  accept: Answer['accept'];
  /** Hash algorithms to apply, beside SHA-256. */
  algorithms?: string[];
  /** An encoding that the page undoes itself, as when it fetches `App.wasm.br`. */
  packed?: string;
  /** Ask as for a navigation, so that a host's fallback page applies. */
  isPage?: boolean;
}

export interface Download {
  answer: Answer;
  /** The decoded body, or only its start if it is too large to examine. */
  bytes: Buffer;
  size: number;
  hashes: string[];
}

/** Where the files of a site are read, outside any visit: over HTTP, or from a folder. */
export interface FileSource {
  /** A file that can't be had is a fact about the site, so it is returned as an answer and not thrown. */
  fetch(request: FileRequest): Promise<Download>;
}

/** A script or manifest, if the source has one at that address. */
export async function textFrom(source: FileSource, url: string): Promise<LoadedText | undefined> {
  const { answer, bytes } = await source.fetch({ url, accept: 'br' });
  return answer.status === 200 && !answer.error && kindOfBody(bytes) !== 'html'
    ? { url, type: 'script', body: bytes }
    : undefined;
}

/** The page at `url`, after redirects. Throws if nothing answers there. */
export async function pageFrom(
  source: FileSource,
  url: string,
  accept: FileRequest['accept'] = 'br',
): Promise<LoadedText> {
  const { answer, bytes } = await source.fetch({ url, accept, isPage: true });
  if (answer.status === null || answer.error?.stage === 'timeout') throw unreachable(url, answer.error?.text);
  return { url: answer.redirectedTo ?? url, type: 'document', body: bytes };
}
