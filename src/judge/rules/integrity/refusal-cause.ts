import { isServerRendered } from '../../../dotnet/project-files.js';
import { isVirtualOrigin } from '../../../dotnet/web-view.js';
import { isUnroutable } from '../../../engines/error-texts.js';
import { recogniseHost } from '../../../hosts/recognise.js';
import { isMissing, isStrayPage } from '../../../model/evidence/files.js';
import type { SweptSite } from '../../../model/run.js';
import type { Answer, SweptFile } from '../../../model/site.js';
import { groupBy } from '../../../util/lists.js';
import { extensionOf, fileNameOf, looksLikeSignIn, pathBelow, pathOf, withoutQuery } from '../../../util/url.js';
import { isThirdParty } from './file-facts.js';

export type RefusalCause =
  | 'not-found'
  | 'letter-case'
  | 'framework-script'
  | 'underscore-folder'
  | 'unmapped-extension'
  | 'blocked'
  | 'auth'
  | 'server-error'
  | 'transient'
  | 'too-many-requests'
  | 'unknown';

export interface Refusal {
  cause: RefusalCause;
  seen: string;
  status?: number;
}

const BLOCK_PAGE =
  /\bblocked\b|access (is )?denied|request (was )?rejected|firewall|web ?filter|security policy|attention required|just a moment|zscaler|forti(gate|guard)|sophos/i;
/** Hosts are known to refuse these, so even a lone file of the kind counts. */
const OFTEN_REFUSED = ['.dat', '.blat', '.dll', '.webcil'];

export const differsInCaseOnly = ({ url, foundAt }: SweptFile): boolean =>
  foundAt !== undefined && pathOf(foundAt).toLowerCase() === pathOf(url).toLowerCase();

/** Tells the reasons apart for which a host does not deliver a file. Some show only across all files. */
export function refusalFinder(site: SweptSite): (file: SweptFile) => Refusal | undefined {
  const host = recogniseHost(site);
  const inUnderscoreFolder = ({ url }: SweptFile) =>
    /(^|\/)_[^/]*\//.test(pathBelow(site.markup?.baseUrl ?? site.url, url) ?? '');
  const underscored = site.files.filter(inUnderscoreFolder);
  const mayRunJekyll = host === 'github-pages' || (host === undefined && !site.folder && !isServerRendered(site.app));
  const jekyll = mayRunJekyll && underscored.every(isMissing);
  const statics = site.files.filter((file) => file.kind !== 'page' && !isThirdParty(file, site));
  const hasLostAllFiles = statics.length > 1 && statics.every(isMissing);
  const byExtension = groupBy(site.files, ({ url }) => extensionOf(url));
  const frameworkIsServed = underscored.some((file) => !isMissing(file));
  const refusedExtensions = new Set(
    [...byExtension]
      .filter(
        ([extension, files]) =>
          (OFTEN_REFUSED.includes(extension) || (extension === '.wasm' && files.length > 2)) && files.every(isMissing),
      )
      .map(([extension]) => extension),
  );
  const ownPage = site.files.find(({ kind }) => kind === 'page')?.answers[0]?.body?.hashes[0];

  function whyMissing(file: SweptFile, answer: Answer): Refusal | undefined {
    const status = answer.status === 200 ? 'HTTP 200 with a page' : `HTTP ${answer.status}`;
    if (differsInCaseOnly(file))
      return { cause: 'letter-case', seen: `${status}, but it is served as ${pathOf(file.foundAt ?? '')}` };
    if (isServerRendered(site.app) && /^blazor\.(web|server)\.js$/.test(fileNameOf(file.url)) && !hasLostAllFiles)
      return { cause: 'framework-script', seen: status };
    if (jekyll && inUnderscoreFolder(file) && (answer.status !== 200 || host))
      return { cause: 'underscore-folder', seen: `${status}, as for everything in folders that start with "_"` };
    const extension = extensionOf(file.url);
    // In a folder that bootlens serves, a 404 means that the file is missing, and never that a host hides it.
    const everyOne =
      refusedExtensions.has(extension) &&
      frameworkIsServed &&
      !site.folder &&
      (answer.status !== 200 || (byExtension.get(extension)?.length ?? 0) > 1);
    if (everyOne || /\b404\.[37]\b/.test(answer.body?.excerpt ?? ''))
      return { cause: 'unmapped-extension', seen: `${status}, as for every ${extension} file` };
    return answer.status === 200 ? undefined : { cause: 'not-found', seen: status };
  }

  function refusalIn(file: SweptFile, answer: Answer): Refusal | undefined {
    const { status, redirectedTo, body, headers } = answer;
    // MAUI on Windows sends no 404: it leaves the request to the network, where the app's address does not exist.
    if (isVirtualOrigin(file.url) && isUnroutable(answer.error?.text))
      return { cause: 'not-found', seen: `the app did not answer for it (${answer.error?.text})` };
    if (status === null || status === 429) return undefined;
    const quoted = `HTTP ${status}${body?.excerpt ? `: "${body.excerpt}"` : ''}`;
    const page = isStrayPage(file, answer) && body?.hashes[0] !== ownPage;
    if (status === 401 || status === 407) return { cause: 'auth', seen: quoted };
    if (
      redirectedTo &&
      fileNameOf(redirectedTo) !== fileNameOf(file.url) &&
      (looksLikeSignIn(redirectedTo) || (page && /sign in|log ?in|password/i.test(body?.excerpt ?? '')))
    ) {
      return { cause: 'auth', seen: `redirected to ${withoutQuery(redirectedTo)}` };
    }
    if (status >= 500) return { cause: 'server-error', seen: quoted };
    if (status === 415) return { cause: 'unmapped-extension', seen: quoted };
    // S3 answers 403 for a key that it does not have.
    if (status === 403 && headers.server === 'AmazonS3')
      return { cause: 'not-found', seen: "HTTP 403, which is S3's answer for a missing file" };
    if ([403, 406, 451].includes(status) || (page && BLOCK_PAGE.test(body?.excerpt ?? '')))
      return { cause: 'blocked', seen: quoted };
    if (status === 404 || status === 410 || (status === 200 && isStrayPage(file, answer)))
      return whyMissing(file, answer);
    return status === 200 ? undefined : { cause: 'unknown', seen: quoted };
  }

  return (file) =>
    file.answers.flatMap((answer) => {
      const refusal = refusalIn(file, answer);
      return refusal ? [{ ...refusal, status: answer.status ?? undefined }] : [];
    })[0];
}
