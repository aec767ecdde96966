import { plainRuntimeName, withoutFingerprint } from '../../dotnet/names.js';
import { decodedPath } from '../../util/url.js';
import type { Endpoints } from '../aspnet/endpoints.js';
import { fileHasher } from './file-hasher.js';
import { fileIn, type FileOnDisk } from './folder.js';
import { accepts, type Host, type HostAnswer, type HostRequest } from './host.js';
import type { Preset } from './presets.js';

export interface StaticSite {
  root: string;
  /** The path that it is served at, with a slash at each end. */
  base: string;
  preset: Preset;
  /** The files' Last-Modified. Browsers derive a lifetime from a file's age, so a fresh date would hide stale files. */
  liveSince: Date;
  /** Routes that are served as a publish listed them, ahead of the preset. */
  endpoints?: Endpoints;
  /** Leaves out the names that start with an underscore or a dot. */
  jekyll?: boolean;
  /** Siblings that no browser gets. The sweep still does, so that it reports them. */
  withheld?: Set<string>;
}

const siblings = { br: '.br', gzip: '.gz' };

/** Serves a folder as the preset's host would. */
export function staticSite({ root, base, preset, liveSince, endpoints, jekyll, withheld }: StaticSite): Host {
  const prefix = decodedPath(base);
  const hashOf = fileHasher();

  async function siblingFor(request: HostRequest, path: string): Promise<[FileOnDisk, string] | undefined> {
    for (const [encoding, suffix] of Object.entries(siblings)) {
      // Every browser accepts deflate, and the sweep does not.
      if (withheld?.has(path + suffix) && accepts(request, 'deflate')) continue;
      const file = accepts(request, encoding) ? await fileIn(root, path + suffix) : undefined;
      if (file) return [file, encoding];
    }
    return undefined;
  }

  async function fileAt(request: HostRequest, path: string, status = 200): Promise<HostAnswer | undefined> {
    const listed = await endpoints?.(request, path);
    if (listed) return listed;
    const type = preset.typeOf(path);
    const dropped = jekyll && /(^|\/)[_.]/.test(path);
    const plain = type && !dropped ? await fileIn(root, path) : undefined;
    if (!plain) return undefined;
    const compression = preset.compression(path);
    const [file, encoding] = (compression === 'siblings' && (await siblingFor(request, path))) || [plain];
    const gzip = compression === 'gzip' && accepts(request, 'gzip');
    const fingerprinted = plainRuntimeName(path) !== path || withoutFingerprint(path, await hashOf(plain)) !== path;
    const headers = {
      'content-type': type,
      'content-encoding': encoding,
      'cache-control': preset.cacheControl(path, fingerprinted),
      etag: `${gzip ? 'W/' : ''}"${(await hashOf(file)).slice('sha256-'.length)}"`,
      'last-modified': liveSince.toUTCString(),
      vary: compression === 'none' ? undefined : 'Accept-Encoding',
    };
    return { file, status, headers, gzip };
  }

  async function fileOrFallback(request: HostRequest, path: string): Promise<HostAnswer | undefined> {
    const fallback = preset.fallback(path, request.headers.accept?.includes('text/html') ?? false);
    return (
      (await fileAt(request, path)) ??
      (await fileAt(request, `${path}/index.html`.replace(/^\/|\/(?=\/)/g, ''))) ??
      (fallback && (await fileAt(request, fallback.path, fallback.status)))
    );
  }

  async function answerFor(request: HostRequest): Promise<HostAnswer> {
    const { method, path } = request;
    if (method !== 'GET' && method !== 'HEAD') return { status: 405, headers: { allow: 'GET, HEAD' } };
    if (base !== '/' && (path === '/' || `${path}/` === prefix)) return { status: 302, headers: { location: base } };
    const found = path.startsWith(prefix) ? await fileOrFallback(request, path.slice(prefix.length)) : undefined;
    return found ?? { status: 404, headers: { 'content-type': 'text/plain' }, text: 'Not found' };
  }

  return async (request) => {
    const answer = await answerFor(request);
    return { ...answer, headers: { server: preset.server, ...answer.headers } };
  };
}
