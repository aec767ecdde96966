import { kindOfBody } from '../../dotnet/formats.js';
import type { SweptSite } from '../../model/run.js';
import type { Markup, SweptFile } from '../../model/site.js';
import { pathBelow, urlOfPath, withoutQuery } from '../../util/url.js';
import type { FileSource } from '../sources/file-source.js';

/** It has the shape of a fingerprint, and tells whoever reads the server's log where it came from. */
const NO_FINGERPRINT = 'bootlens00';

/** Asks for one of the site's fingerprinted files under a fingerprint that no build has, as a visitor may during a deploy. */
export async function askForMissingFile(
  source: FileSource,
  { baseUrl }: Markup,
  files: SweptFile[],
): Promise<SweptSite['missingFile']> {
  const renamed = files
    .filter((file) => file.versioned && !file.loadedFrom && pathBelow(baseUrl, file.url) !== null)
    .sort((a, b) => Number(b.kind === 'assembly') - Number(a.kind === 'assembly'))
    .map(({ url }) =>
      withoutQuery(url).replace(/\.[a-z0-9]{10}(?=\.[^/]+$)(?!.*\.[a-z0-9]{10}\.)/, `.${NO_FINGERPRINT}`),
    )
    .find((url) => url.includes(NO_FINGERPRINT));
  const url = renamed ?? urlOfPath(baseUrl, `_framework/App.${NO_FINGERPRINT}.wasm`);
  const { answer, bytes } = await source.fetch({ url, accept: 'br' });
  const isPage = answer.status === 200 && !answer.redirectedTo && kindOfBody(bytes) === 'html';
  return { url, status: answer.status, headers: answer.redirectedTo ? {} : answer.headers, isPage };
}
