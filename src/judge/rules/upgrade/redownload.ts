import type { RequestRecord } from '../../../model/visit.js';
import { formatBytes } from '../../../util/format.js';
import { recorded } from '../needs.js';
import { type Case, defineRule, type Hit } from '../rule.js';
import { afterDeploy, notAnUpgrade } from './returns.js';

/** The hosts to which the user copies files, and which make an ETag of a file's modification time. */
const OWN_SERVERS = ['nginx', 'apache', 'caddy', 'iis', 'aspnet'];

/** How the validator has changed, if the browser offered the one that it had and got the whole file anyway. */
function changeOfValidator({ requestHeaders, responseHeaders, wireStatus }: RequestRecord): string | undefined {
  const [name, was, now] = requestHeaders['if-none-match']
    ? ['ETag', requestHeaders['if-none-match'], responseHeaders.etag]
    : ['Last-Modified', requestHeaders['if-modified-since'], responseHeaders['last-modified']];
  return wireStatus === 200 && was && now && was !== now ? `its ${name} was ${was}, and is ${now}` : undefined;
}

function adviseOnUnchanged({ site: { upgrade, manifest }, urls }: Case): string | undefined {
  const files = upgrade?.redownloaded.filter(({ url }) => urls.includes(url)) ?? [];
  // An older run does not say whether a file has moved.
  if (files.some(({ moved }) => moved !== false)) return undefined;
  return manifest.status === 'read' && manifest.bootCache === 'off'
    ? 'Switch the boot cache on: without it, only the HTTP cache keeps these files.'
    : 'Their URLs are the same as before, so the browser had no copy that it could use. Look for "no-store", a missing ETag, or a script or service worker that clears or bypasses the caches. A move to another .NET release does this once.';
}

export const redownload = defineRule({
  id: 'upgrade/redownload',
  severity: 'warning',
  about: 'Binaries whose content did not change were downloaded again after the deploy.',
  causes: {
    unchanged: {
      says: 'Files with unchanged content were downloaded again',
      fix: 'Keep the boot cache on and the URLs stable: no version in the folder name or the query. A move to another .NET release does this once.',
      advise: adviseOnUnchanged,
    },
    'new-etag': {
      says: 'Files with the same bytes at the same URL have a new ETag or modification time, so they were downloaded again',
      fix: 'Let the deploy leave unchanged files as they are, or let the host make its ETag from the content. Where neither can be done, a service worker can copy the files whose hash is unchanged from its old cache.',
      advise: ({ host = '' }) =>
        OWN_SERVERS.includes(host) && {
          fix: "This server makes the ETag from a file's modification time, which each copy renews. Let the deploy write only the files whose content has changed, and carry no times over:",
          snippet: 'rsync --recursive --checksum --delete publish/wwwroot/ <the folder of the site>/',
        },
    },
  },
  notApplicableIf: notAnUpgrade,
  needs: { found: afterDeploy, statuses: recorded('wire-status') },
  judge(_, { found }) {
    const requests = found.returns.flatMap(({ visit }) => visit.requests);
    return found.upgrade.redownloaded.map(({ url, bytes }): Hit<'unchanged' | 'new-etag'> => {
      const change = requests
        .filter((request) => request.url === url)
        .map(changeOfValidator)
        .find(Boolean);
      return change
        ? { cause: 'new-etag', url, seen: `${formatBytes(bytes)}; ${change}` }
        : { cause: 'unchanged', url, seen: formatBytes(bytes) };
    });
  },
});
