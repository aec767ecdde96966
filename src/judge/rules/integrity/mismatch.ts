import { satisfies } from '../../../dotnet/hashes.js';
import { isBinaryKind } from '../../../dotnet/names.js';
import { usesMapStaticAssets } from '../../../dotnet/static-assets.js';
import { addressOf, encodingOf } from '../../../model/evidence/files.js';
import type { Severity } from '../../../model/finding.js';
import type { Site } from '../../../model/run.js';
import type { SweptFile } from '../../../model/site.js';
import { extensionOf, fileNameOf } from '../../../util/url.js';
import { failedLoaderUrls } from '../boot/failed-requests.js';
import { MISDECLARED } from '../causality.js';
import { need, sweptFiles } from '../needs.js';
import { claimsAsSeen } from '../pwa/enforcement.js';
import { type CauseText, defineRule, type Hit } from '../rule.js';
import { diagnose } from './diagnose.js';
import { isDeclared } from './file-facts.js';
import { leavesTextWorking, type Mismatch, type MismatchCause } from './mismatch-cause.js';
import { effectsOfStaleCopy } from './stale-copy.js';
import { editBeforePublishing } from '../../../hosts/aspnet/static-assets-advice.js';

const REDEPLOY =
  'Delete bin, obj and the publish folder, publish again, and deploy all of it in one step. Then purge any CDN.';

const WHERE_SIBLINGS_BITE =
  ' Visitors get them only from a host that serves such files: ASP.NET Core, nginx with gzip_static, Caddy with precompressed, IIS or Apache with rules for them, and for binaries Static Web Apps. GitHub Pages, Netlify and Cloudflare Pages never do. Name yours with --host.';

function isSoundUncompressed(file: SweptFile, site: Site): boolean {
  const plain = file.answers.find((answer) => encodingOf(answer) === 'identity')?.body?.hashes ?? [];
  return claimsAsSeen(file, site).every(({ hash, precached }) => precached ?? satisfies(hash, plain));
}

const causes: Record<MismatchCause, CauseText> = {
  'line-endings': {
    says: 'Line endings were converted after publishing',
    fix: 'Move the files as binary. Over FTP, use binary mode. If they pass through git, put a .gitattributes with this line beside them, and add them again:',
    snippet: '* -text',
  },
  bom: {
    says: 'A byte-order mark was added or removed after publishing',
    fix: 'Find the step that saves the file again, often Set-Content or Out-File in PowerShell. Make such edits before publishing.',
  },
  'html-fallback': {
    says: 'The host answers with a page where it has no such file',
    fix: 'Deploy the missing files.',
  },
  empty: {
    says: 'The host delivers an empty file',
    fix: 'Upload it again, and check the disk quota and any virus scanner on the host.',
  },
  truncated: {
    says: 'The host delivers only part of the file',
    fix: 'Upload it again. If it is whole on disk, look for a size limit or a time-out in a proxy.',
  },
  'lfs-pointer': {
    says: 'The host delivers a Git LFS pointer in place of the file',
    fix: 'Check out with LFS in the deploy job ("lfs: true" for actions/checkout), or take these files out of LFS. GitHub Pages does not resolve LFS.',
  },
  'stale-compressed': {
    says: 'The compressed and the plain form of a file differ, so what a visitor gets depends on the browser and the connection',
    fix: 'Make edits before publishing, and deploy the .br and .gz files together with the plain ones.',
    advise({ site, url }) {
      const file = site.files.find((each) => addressOf(each) === url);
      const name = file?.kind === 'page' && !extensionOf(url) ? 'index.html' : fileNameOf(url);
      if (usesMapStaticAssets(site)) return editBeforePublishing(name);
      return file && isSoundUncompressed(file, site)
        ? `Delete ${name}.br and ${name}.gz, which no longer match ${name}, from the deployed folder and from any CDN's cache.${site.hosting?.isDefault ? WHERE_SIBLINGS_BITE : ''}`
        : `${name} was changed after publishing. Make that change in the project, and publish and deploy again.`;
    },
  },
  'wrong-encoding': {
    says: 'The Content-Encoding does not fit the body',
    blames: { aspect: 'content-encoding' },
    fix: 'Send a .br file with "Content-Encoding: br" and a .gz file with "Content-Encoding: gzip", and keep the host from compressing them again.',
  },
  rewritten: {
    says: 'The file was minified or added to on its way',
    fix: 'Switch off minification and script injection for the app, in the CDN or the deploy step. "Cache-Control: no-transform" stops many proxies.',
    remedy: 'no-transform',
  },
  'base-href': {
    says: '<base href> was edited after publishing, so the recorded hash of the page is stale',
    fix: 'Set <base href> in wwwroot/index.html before "dotnet publish", not after it.',
  },
  edited: {
    says: 'The file was edited after publishing, so its recorded hash is stale',
    fix: 'Make the change that the evidence shows in the project, before "dotnet publish", and not after it.',
  },
  'content-root': {
    says: 'The server sends its static files as empty answers, because it looks for wwwroot in another folder',
    fix: 'Start the app with its publish folder as the working directory, or name that folder in ASPNETCORE_CONTENTROOT.',
  },
  'not-on-disk': {
    says: 'The server sends an empty answer for a file that it lists, and does not find on disk',
    fix: 'Deploy the file again as it was published, with its .br and .gz: MapStaticAssets needs all three.',
  },
  'other-build': { says: 'The host delivers a file of another build', fix: REDEPLOY },
  unknown: {
    says: 'The content does not match its hash',
    fix: 'Check again with --publish <folder>, which shows how the file differs from the one that you published.',
    advise: ({ site }) => !!(site.publish ?? site.folder) && REDEPLOY,
  },
};

/** Whether the page can't work with a file that has been changed in this way. */
function breaksItsUser({ kind }: SweptFile, { cause, broken }: Mismatch, site: Site): boolean {
  // A hash that only the service worker's list has can fail the worker's install, and never the page's boot.
  if (isBinaryKind(kind) || broken.some(({ by, enforced }) => enforced && by !== 'service-worker')) return true;
  // Two forms of a file may both work. The older one is to blame only if nothing else that the loader needs is wrong.
  if (['stale-compressed', 'edited', 'unknown'].includes(cause))
    return (
      kind !== 'settings' &&
      failedLoaderUrls(site.visits[0]).length === 0 &&
      broken.every(({ by }) => by !== 'service-worker')
    );
  return !leavesTextWorking(cause);
}

function severityOf(file: SweptFile, { cause, broken }: Mismatch, stopsBoot: boolean): Severity {
  if (broken.some(({ enforced }) => enforced)) return 'error';
  if (file.need === 'optional' && cause !== 'content-root') return cause === 'html-fallback' ? 'info' : 'warning';
  // The file has the hash that the loader expects. It is the worker's list that is out of date, and nothing heeds that.
  const isOnlyListStale =
    broken.length > 0 && broken.length < file.claims.length && broken.every(({ precached }) => precached);
  if (isOnlyListStale && cause === 'other-build') return 'warning';
  if (isBinaryKind(file.kind)) return 'error';
  if (leavesTextWorking(cause)) return 'warning';
  return ['unknown', 'edited', 'other-build'].includes(cause) && !stopsBoot ? 'warning' : 'error';
}

export const integrityMismatch = defineRule({
  id: 'integrity/mismatch',
  severity: 'error',
  blames: { aspect: 'status' },
  about:
    'The host delivers something other than the file that was published. The browser reports all of these as "Failed to find a valid digest". It is a warning where nothing enforces the hash and the file still works.',
  follows: MISDECLARED,
  causes,
  needs: { files: sweptFiles },
  needsToPass: [
    need('hashes', 'no hash was found to check', ({ files }) => files.some(({ claims }) => claims.length > 0)),
  ],
  judge(site) {
    return [...diagnose(site)].flatMap(([file, diagnosis]): Hit<MismatchCause>[] => {
      if (diagnosis.state !== 'mismatch') return [];
      const { cause, seen, expected, actual, diff } = diagnosis;
      if (cause === 'html-fallback' && !isDeclared(file)) return [];
      if (cause === 'stale-compressed' && site.hosting?.isDefault && isSoundUncompressed(file, site))
        return [{ cause, url: addressOf(file), seen, expected, actual, diff, severity: 'warning' }];
      const stopsBoot = diagnosis.stopsBoot && breaksItsUser(file, diagnosis, site);
      // A damaged assembly reads as one that is not loaded.
      const rules = stopsBoot && file.kind === 'assembly' ? ['boot/known-error'] : [];
      const leadsTo =
        cause === 'stale-compressed' && !isBinaryKind(file.kind) ? effectsOfStaleCopy(file, site) : { rules };
      return [
        {
          cause,
          url: addressOf(file),
          seen,
          expected,
          actual,
          diff,
          leadsTo,
          stopsBoot,
          severity: severityOf(file, diagnosis, stopsBoot),
        },
      ];
    });
  },
});
