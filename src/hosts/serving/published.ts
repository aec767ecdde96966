import { fileHasher } from './file-hasher.js';
import { fileIn, pathsIn, webRootOf } from './folder.js';

/** Files that steer a host, which it does not serve. */
const HOST_FILES =
  /(^|\/)(\.[^/]*|web\.config|staticwebapp\.config\.json|routes\.json|_headers|_redirects|CNAME|netlify\.toml|vercel\.json)$|^\.(?!well-known\/)/i;

export interface PublishedFolder {
  root: string;
  files: Map<string, { hash: string; bytes: number }>;
}

/** Hashes what a publish put in its web root, to hold a live site against. */
export async function readPublished(folder: string): Promise<PublishedFolder> {
  const root = await webRootOf(folder, false);
  const paths = new Set(await pathsIn(root));
  const hashOf = fileHasher();
  const files: PublishedFolder['files'] = new Map();
  for (const path of paths) {
    const isSibling = /\.(br|gz)$/.test(path) && paths.has(path.slice(0, -3));
    const file = isSibling || HOST_FILES.test(path) ? undefined : await fileIn(root, path);
    if (file) files.set(path, { hash: await hashOf(file), bytes: file.size });
  }
  return { root, files };
}
