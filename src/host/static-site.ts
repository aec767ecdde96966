import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { lookup } from 'mime-types';
import { withoutFingerprint, plainRuntimeName } from '../dotnet/names.js';
import { extensionOf, pathOf } from '../model/url.js';
import { fileIn, type FileOnDisk } from './folder.js';
import type { Handler } from './listen.js';

const siblings = { br: '.br', gzip: '.gz' };

const hashes = new Map<string, Promise<string>>();

/** Remembered for as long as the file looks the same. */
function sha256Of(file: FileOnDisk): Promise<string> {
  const key = `${file.path}:${file.size}:${file.modified.getTime()}`;
  const hash = createHash('sha256');
  const known = hashes.get(key) ?? pipeline(createReadStream(file.path), hash).then(() => hash.digest('base64'));
  hashes.set(key, known);
  return known;
}

function accepts(request: IncomingMessage, encoding: string): boolean {
  const offers = String(request.headers['accept-encoding'] ?? '').split(',');
  return offers.some((offer) => new RegExp(`^\\s*${encoding}\\s*(;\\s*q=(?!0(\\.0*)?\\s*$).*)?$`, 'i').test(offer));
}

async function send(
  request: IncomingMessage,
  response: ServerResponse,
  root: string,
  path: string,
  plain: FileOnDisk,
): Promise<void> {
  let [file, encoding]: [FileOnDisk, string?] = [plain];
  for (const [name, suffix] of Object.entries(siblings)) {
    const sibling: FileOnDisk | false | undefined =
      !encoding && accepts(request, name) && (await fileIn(root, path + suffix));
    if (sibling) [file, encoding] = [sibling, name];
  }
  const hash = await sha256Of(file);
  const versioned =
    plainRuntimeName(path) !== path || withoutFingerprint(path, `sha256-${await sha256Of(plain)}`) !== path;
  const headers = {
    etag: `"${hash}"`,
    'cache-control': versioned ? 'max-age=31536000, immutable' : 'no-cache',
    vary: 'Accept-Encoding',
  };
  if (request.headers['if-none-match']?.includes(headers.etag)) return void response.writeHead(304, headers).end();
  const type = (extensionOf(path) !== '.dll' && lookup(path)) || 'application/octet-stream';
  response.writeHead(200, {
    ...headers,
    'content-type': type,
    'content-length': file.size,
    ...(encoding && { 'content-encoding': encoding }),
  });
  if (request.method === 'HEAD') response.end();
  else await pipeline(createReadStream(file.path), response);
}

/** Serves the folder `root` at the path `base`. */
export function staticSite(root: string, base: string): Handler {
  const prefix = pathOf(`http://localhost${base}`);
  return async (request, response) => {
    if (request.method !== 'GET' && request.method !== 'HEAD')
      return void response.writeHead(405, { allow: 'GET, HEAD' }).end();
    const asked = pathOf(`http://localhost${request.url}`);
    if (base !== '/' && (asked === '/' || `${asked}/` === prefix))
      return void response.writeHead(302, { location: base }).end();
    const below = asked.slice(prefix.length);
    const isRoute = request.headers.accept?.includes('text/html') || !extensionOf(below);
    const candidates = asked.startsWith(prefix)
      ? [below, `${below}/index.html`, ...(isRoute ? ['index.html'] : [])]
      : [];
    for (const path of candidates) {
      const file = await fileIn(root, path);
      if (file) return send(request, response, root, path, file);
    }
    response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found');
  };
}
