import { basePathOf, webRootOf } from './folder.js';
import { listen } from './listen.js';
import { staticSite } from './static-site.js';

export interface ServeOptions {
  /** The path to serve at; by default what `<base href>` names. */
  base?: string;
  /** By default a free one. */
  port?: number;
}

export interface ServedFolder {
  url: string;
  /** The folder that is served: `wwwroot`, where a publish folder was given. */
  root: string;
  close(): Promise<void>;
}

/** Serves a published folder on loopback. */
export async function serve(folder: string, options: ServeOptions = {}): Promise<ServedFolder> {
  const root = await webRootOf(folder);
  const base = await basePathOf(root, options.base);
  const server = await listen(staticSite(root, base), options.port);
  return { url: server.origin + base, root, close: () => server.close() };
}
