import { isBinaryKind } from '../../dotnet/names.js';
import { addressOf } from '../../evidence/files.js';
import type { Severity } from '../../model/finding.js';
import type { SweptFile } from '../../model/site.js';
import { need, sweptFiles } from '../needs.js';
import { defineRule, type CauseText } from '../rule.js';
import { describesStaleBuild, diagnose } from './diagnose.js';
import { isDeclared } from './file-facts.js';
import { leavesTextWorking, type Mismatch, type MismatchCause } from './mismatch-cause.js';

const REDEPLOY =
  'Delete bin, obj and the publish folder, publish again, and deploy all of it in one step. Then purge any CDN.';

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
    fix: 'Deploy the missing files. Keep the fallback to index.html for routes only, so that a missing file gives a 404.',
    remedy: 'fallback',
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
    fix: 'Deploy the .br and .gz files together with the plain ones. If you edit a file after publishing, delete its .br and .gz. Then purge any CDN.',
  },
  'wrong-encoding': {
    says: 'The Content-Encoding does not fit the body',
    fix: 'Send a .br file with "Content-Encoding: br" and a .gz file with "Content-Encoding: gzip", and keep the host from compressing them again.',
    remedy: 'compression',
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
  'other-build': { says: 'The host delivers a file of another build', fix: REDEPLOY },
  unknown: {
    says: 'The content does not match its hash',
    fix: `If a step edits it after publishing, move that edit before. Otherwise: ${REDEPLOY} With --publish, bootlens can compare it with the original.`,
  },
};

function severityOf(file: SweptFile, { cause, broken }: Mismatch, stopsBoot: boolean): Severity {
  if (broken.some(({ enforced }) => enforced)) return 'error';
  if (file.need === 'optional') return cause === 'html-fallback' ? 'info' : 'warning';
  if (isBinaryKind(file.kind)) return 'error';
  if (leavesTextWorking(cause)) return 'warning';
  return (cause === 'unknown' || cause === 'other-build') && !stopsBoot ? 'warning' : 'error';
}

export const integrityMismatch = defineRule({
  id: 'integrity/mismatch',
  severity: 'error',
  about:
    'The host delivers something other than the file that was published. The browser reports all of these as "Failed to find a valid digest". It is a warning where nothing enforces the hash and the file still works.',
  follows: 'url',
  causes,
  needs: { files: sweptFiles },
  needsToPass: [
    need('hashes', 'no hash was found to check', ({ files }) => files.some(({ claims }) => claims.length > 0)),
  ],
  judge(site) {
    const stale = describesStaleBuild(site);
    return [...diagnose(site)].flatMap(([file, diagnosis]) => {
      if (diagnosis.state !== 'mismatch') return [];
      const { cause, seen, expected, actual } = diagnosis;
      if (
        (cause === 'html-fallback' && !isDeclared(file)) ||
        (stale && ['other-build', 'html-fallback', 'unknown'].includes(cause))
      )
        return [];
      // A hash that only the service worker's list has can fail the worker's install, and never the page's boot.
      const workerOnly = diagnosis.broken.length > 0 && diagnosis.broken.every(({ by }) => by === 'service-worker');
      const stopsBoot = diagnosis.stopsBoot && !(workerOnly && (leavesTextWorking(cause) || cause === 'unknown'));
      const severity = severityOf(file, diagnosis, stopsBoot);
      return [
        { cause, url: addressOf(file), seen, expected, actual, severity, stopsBoot: stopsBoot && severity === 'error' },
      ];
    });
  },
});
