import { z } from 'zod';
import { decodeText } from '../util/decode-text.js';
import { isHttp, resolveUrl } from '../util/url.js';
import { objectLiteralsWith } from './script-reader.js';

const listSchema = z.object({
  version: z.string(),
  assets: z.array(z.object({ url: z.string(), hash: z.string() })),
});

/** What a PWA's service worker installs, with the hash of each file. */
export interface AssetList {
  url: string;
  version: string;
  /** The worker's script shows that it fetches the files without their hashes. */
  unchecked?: boolean;
  /** `installed`: the worker fetches it as it installs, and fails whole if that fails. */
  assets: { url: string; hash: string; installed: boolean }[];
}

export const isAssetListUrl = (url: string): boolean => /assets[^/]*\.js(\?|$)/.test(url);

export const takenByTemplate = (url: string): boolean =>
  /\.(dll|pdb|wasm|html|js|json|css|woff|png|jpe?g|gif|ico|blat|dat)$/.test(url) && !url.endsWith('/service-worker.js');

export function readAssetList(url: string, body: Buffer, isInstalled: (url: string) => boolean): AssetList | undefined {
  try {
    const { version, assets } = listSchema.parse(objectLiteralsWith(decodeText(body), ['assets', 'version'])[0]);
    const resolved = assets.map(({ url: path, hash }) => ({ url: resolveUrl(path, url) ?? '', hash }));
    return {
      url,
      version,
      assets: resolved
        .filter((asset) => isHttp(asset.url))
        .map((asset) => ({ ...asset, installed: isInstalled(asset.url) })),
    };
  } catch {
    // Most sites have no asset list, and answer with their fallback page.
    return undefined;
  }
}
