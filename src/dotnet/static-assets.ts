// How ASP.NET Core's MapStaticAssets shows from outside. It answers from a list that the publish wrote, whatever is on disk.
import { encodingOf } from '../model/evidence/files.js';
import type { Site } from '../model/run.js';
import type { Answer, SweptFile } from '../model/site.js';

/** MapStaticAssets gives a file its SHA-256 as ETag. */
const hasHashForEtag = ({ headers }: Answer): boolean => /^(W\/)?"[A-Za-z0-9+/]{43}="$/.test(headers.etag ?? '');

/** The answer of MapStaticAssets for a file that is in its list, and not on disk. */
export const isHollow = ({ status, wireBytes, headers, error }: Answer): boolean =>
  status === 200 && !error && wireBytes === 0 && !headers['content-type'] && !headers.etag;

/** bootlens's own server has such ETags too, so a folder counts only where it is served as MapStaticAssets would. */
export function usesMapStaticAssets({ files, hostPreset }: Pick<Site, 'hostPreset'> & { files: SweptFile[] }): boolean {
  if (hostPreset) return hostPreset === 'static-assets';
  return files.some(({ answers }) => answers.some(hasHashForEtag));
}

export const isServedByMapStaticAssets = ({ answers }: SweptFile): boolean => answers.some(hasHashForEtag);

/**
 * Whether the list has no compressed form for this file's route. A route with several forms says so in Vary, and a
 * proxy that drops Accept-Encoding would leave the other files uncompressed too.
 */
export const lacksCompressedRoute = (file: SweptFile, all: SweptFile[]): boolean =>
  isServedByMapStaticAssets(file) &&
  file.answers.every((answer) => encodingOf(answer) === 'identity' && !/encoding/i.test(answer.headers.vary ?? '')) &&
  all.some(({ answers }) => answers.some((answer) => hasHashForEtag(answer) && encodingOf(answer) !== 'identity'));

/** What the server logs when UseBlazorFrameworkFiles has taken a request that was routed to MapStaticAssets. */
export const isUnexecutedEndpoint = (exception: string): boolean =>
  exception.includes('reached the end of the pipeline without executing the endpoint');
