import { isBinaryKind } from '../../../dotnet/names.js';
import { isMissing, manifestHashOf } from '../../../model/evidence/files.js';
import type { SiteFile } from '../../../model/site.js';
import { NOT_LOADED } from '../causality.js';
import { sweptFiles } from '../needs.js';
import { defineRule, type Hit, notApplicable } from '../rule.js';
import { leavesTextWorking } from './mismatch-cause.js';

function driftOf(file: SiteFile): Hit<'changed' | 'missing' | 'extra'>[] {
  const { url, published, answers } = file;
  if (!published)
    return manifestHashOf(file) && !file.loadedFrom
      ? [{ cause: 'extra', url, seen: 'the live manifest lists it' }]
      : [];
  const refused = answers.find(({ status }) => status !== null && status >= 400 && status !== 429);
  if (refused ?? isMissing(file))
    return [{ cause: 'missing', url, seen: refused ? `HTTP ${refused.status}` : 'HTTP 200 with a page' }];
  const body = answers.find(
    (answer) => answer.status === 200 && answer.body && answer.body.hashes[0] !== published.hash,
  )?.body;
  if (!body) return [];
  const harmless = body.proof && leavesTextWorking(body.proof.change) && !isBinaryKind(file.kind);
  const seen =
    body.proof?.detail ??
    (body.bytes === published.bytes
      ? 'the same size, with other content'
      : `${body.bytes} bytes live, ${published.bytes} published`);
  return [
    {
      cause: 'changed',
      url,
      seen,
      expected: published.hash,
      actual: body.hashes[0],
      diff: body.diff,
      severity: harmless ? 'warning' : 'error',
    },
  ];
}

export const publishDrift = defineRule({
  id: 'integrity/publish-drift',
  severity: 'error',
  servedOnly: true,
  about:
    'The live site differs from the folder given with --publish. A change that leaves a text file working, such as its line endings, is a warning.',
  follows: NOT_LOADED,
  causes: {
    changed: {
      says: 'The live file differs from the published one',
      fix: 'Deploy this folder again and purge any CDN, or check that it is the build that was deployed.',
    },
    missing: {
      says: 'A published file is not on the live site',
      fix: 'Deploy the whole folder. If a file is left out on purpose, ignore its URL in the config.',
    },
    extra: {
      says: 'The live site is another build: it loads files that the published folder does not have',
      fix: 'Deploy this folder, and purge any CDN.',
    },
  },
  needs: { files: sweptFiles },
  judge(site) {
    if (!site.publish) return notApplicable('no folder was given with --publish');
    const hits = site.files.flatMap(driftOf);
    // Another build explains every other difference.
    return hits.some(({ cause }) => cause === 'extra') ? hits.map((hit) => ({ ...hit, cause: 'extra' })) : hits;
  },
});
