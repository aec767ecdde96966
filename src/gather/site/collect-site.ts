import { join } from 'node:path';
import { buildIdentityOf } from '../../dotnet/build-identity.js';
import { inventoryOf } from '../../dotnet/inventory.js';
import { pathsIn } from '../../hosts/serving/folder.js';
import type { PublishedFolder } from '../../hosts/serving/published.js';
import type { Identity } from '../../model/access.js';
import { limits } from '../../model/limits.js';
import type { SweptSite } from '../../model/run.js';
import { TargetError } from '../../util/errors.js';
import { originOf } from '../../util/url.js';
import type { KeptProfile, VisitResult } from '../session.js';
import { type FileSource, pageFrom } from '../sources/file-source.js';
import { folderSource } from '../sources/folder-source.js';
import { withHttpSource } from '../sources/http-source.js';
import type { SubjectPage } from '../subject.js';
import { browserAnswersOf } from '../sweep/browser-answers.js';
import { sweep } from '../sweep/sweep.js';
import { askForAffinity } from './affinity.js';
import { askCallbacks } from './callbacks.js';
import { findApp, findAssetList } from './declarations.js';
import { findDefinitions, askFollowUps } from './follow-ups.js';
import { askForMissingFile } from './missing-file.js';
import { markupOf } from './page.js';
import { siteFrom } from './site.js';

export interface Visited extends Pick<SweptSite, 'signIn' | 'unreachedPages' | 'withoutThirdPartyCookies'> {
  /** Empty where no browser was used. */
  results: VisitResult[];
  identity?: Identity;
  /** The visitor's browser profile, where experiments may need it. */
  kept?: KeptProfile;
}

export interface CollectOptions {
  /** False: only find out what kind of app it is. */
  sweep?: boolean;
  /** The folder that was given with --publish. */
  published?: PublishedFolder;
  /** The host has not changed since the first visit, so what the browser verified there still holds. */
  trustsVisit?: boolean;
  signal?: AbortSignal;
  /** Hears that the sweep begins. */
  onSweep?: (files: number) => void;
}

/** The site's paths on disk, where there is a folder to look at. */
async function knownPathsOf(
  { folder, server }: SubjectPage,
  published: PublishedFolder | undefined,
): Promise<string[]> {
  if (folder) return pathsIn(folder);
  // A command of the user's own may have no wwwroot where it is started.
  return server ? pathsIn(join(server().folder, 'wwwroot')).catch(() => []) : [...(published?.files.keys() ?? [])];
}

/** Turns visits into a site's evidence: reads what the first one loaded, and sweeps what that declares. */
export function collectSite(
  target: SubjectPage,
  { results, identity, kept, ...aboutSignIn }: Visited,
  { sweep: sweeping = true, published, trustsVisit, signal, onSweep }: CollectOptions,
): Promise<SweptSite> {
  const visits = results.map((result) => result.visit);
  const [first] = visits;
  const ownSource = target.files;
  const withSource = (use: (source: FileSource) => Promise<SweptSite>) =>
    ownSource
      ? use(ownSource)
      : withHttpSource(target, { ...identity, pageOrigin: first && originOf(first.finalUrl) }, signal, use);
  return withSource(async (source) => {
    // Where no host is named, a browser is spared a stale .br of the page. The page that is read here must be the same.
    const accept = target.hosting?.isDefault ? 'identity' : 'br';
    const texts = results[0]?.texts ?? [await pageFrom(source, target.url, accept)];
    const markup = markupOf(target.url, texts, first);
    const { app, ...found } = await findApp(source, markup, texts, visits);
    const known = {
      app,
      markup,
      manifest: found.manifest,
      build: buildIdentityOf(found.files),
      visits,
      ...aboutSignIn,
    };
    if (!sweeping) return siteFrom(target, { ...known, files: [] });

    const mayHaveList = app.pwa || app.kind === 'blazor-wasm' || app.kind === 'dotnet-wasm';
    const assetList = mayHaveList ? await findAssetList(source, markup, texts, first) : undefined;
    const declared = inventoryOf({ markup, ...found, visit: first, assetList, published: published?.files });
    if (declared.length > limits.files)
      throw new TargetError(`${target.name} declares more than ${limits.files} files, which is the limit.`);
    onSweep?.(declared.length);
    const knownPaths = await knownPathsOf(target, published);
    const brotliOnly = target.hosting?.isDefault && knownPaths.some((path) => /\.(br|gz)$/.test(path));
    const files = await sweep(
      {
        source,
        browserAnswers: trustsVisit && !ownSource ? browserAnswersOf(results[0], { brotliOnly }) : undefined,
        markup,
        knownPaths,
        published: published && folderSource(published.root, markup.baseUrl),
      },
      declared,
    );
    const gathering = { visits, markup, files, knownPaths };
    return siteFrom(target, {
      ...known,
      files,
      publish: published?.root,
      missingFile: ownSource || app.kind === 'unknown' ? undefined : await askForMissingFile(source, markup, files),
      probes: [...(await askFollowUps(source, gathering)), ...(await askCallbacks(source, target, known))],
      affinity: ownSource ? undefined : await askForAffinity(target, identity ?? {}, first, signal),
      definitions: await findDefinitions(source, gathering),
    });
  });
}
