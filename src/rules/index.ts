import { bootFailed } from './boot/failed.js';
import { noApp } from './boot/no-app.js';
import { nothingRendered } from './boot/nothing-rendered.js';
import { notImmutable } from './cache/not-immutable.js';
import { staleRisk } from './cache/stale-risk.js';
import { cacheStorage } from './cache/storage.js';
import { warmDownload } from './cache/warm-download.js';
import { warmRevalidation } from './cache/warm-revalidation.js';
import { checkIncomplete } from './check/incomplete.js';
import { checkManifest } from './check/manifest.js';
import { integrityMismatch } from './integrity/mismatch.js';
import { integrityUnavailable } from './integrity/unavailable.js';
import type { Rule } from './rule.js';

/** Causes stand before their possible consequences. */
export const rules: readonly Rule[] = [
  noApp,
  integrityUnavailable,
  integrityMismatch,
  cacheStorage,
  checkManifest,
  bootFailed,
  nothingRendered,
  warmDownload,
  warmRevalidation,
  staleRisk,
  notImmutable,
  checkIncomplete,
];
