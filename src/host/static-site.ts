import type { IncomingMessage } from 'node:http';
import { plainRuntimeName, withoutFingerprint } from '../dotnet/names.js';
import { pathOf } from '../model/url.js';
import type { Endpoints } from './endpoints.js';
import { fileIn, type FileOnDisk } from './folder.js';
import type { Handler } from './listen.js';
import type { Preset } from './presets.js';
import { accepts, fileHasher, sendFile, type Delivery } from './send-file.js';

export interface StaticSite {
  root: string;
  /** The path that it is served at, with a slash at each end. */
  base: string;
  preset: Preset;
  /** Browsers derive a lifetime from a file's age, so a folder published a minute ago would hide stale files. */
  liveSince: Date;
  /** Routes that are served as a publish listed them, ahead of the preset. */
  endpoints?: Endpoints;
}

const siblings = { br: '.br', gzip: '.gz' };

/** Serves a folder as the preset's host would. */
export function staticSite({ root, base, preset, liveSince, endpoints }: StaticSite): Handler {
  const prefix = pathOf(`http://localhost${base}`);
  const hashOf = fileHasher();

  async function siblingFor(request: IncomingMessage, path: string): Promise<[FileOnDisk, string] | undefined> {
    for (const [encoding, suffix] of Object.entries(siblings)) {
      const file = accepts(request, encoding) ? await fileIn(root, path + suffix) : undefined;
      if (file) return [file, encoding];
    }
    return undefined;
  }

  async function deliveryOf(request: IncomingMessage, path: string, status = 200): Promise<Delivery | undefined> {
    const listed = await endpoints?.(request, path);
    if (listed) return listed;
    const type = preset.typeOf(path);
    const dropped = preset.jekyll && /(^|\/)[_.]/.test(path) && !(await fileIn(root, '.nojekyll'));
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

  async function deliveryFor(request: IncomingMessage, path: string): Promise<Delivery | undefined> {
    const fallback = preset.fallback(path, request.headers.accept?.includes('text/html') ?? false);
    return (
      (await deliveryOf(request, path)) ??
      (await deliveryOf(request, `${path}/index.html`.replace(/^\/|\/(?=\/)/g, ''))) ??
      (fallback && (await deliveryOf(request, fallback.path, fallback.status)))
    );
  }

  return async (request, response) => {
    if (preset.server) response.setHeader('server', preset.server);
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return void response.writeHead(405, { allow: 'GET, HEAD' }).end();
    const asked = pathOf(`http://localhost${request.url}`);
    if (base !== '/' && (asked === '/' || `${asked}/` === prefix))
      return void response.writeHead(302, { location: base }).end();
    const delivery = asked.startsWith(prefix) ? await deliveryFor(request, asked.slice(prefix.length)) : undefined;
    if (delivery) await sendFile(request, response, delivery);
    else response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found');
  };
}
