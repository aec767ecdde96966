// What the presets that read a config share: finding a file, and sending it with the config's headers.
import { lookup } from 'mime-types';
import { STATUS_CODES } from 'node:http';
import type { HeaderSettings } from '../config/text.js';
import { CONFIG_HEADER, type Place } from '../../model/hosting.js';
import { fileHasher } from './file-hasher.js';
import { fileIn, type FileOnDisk } from './folder.js';
import { accepts, type HostAnswer, type HostRequest } from './host.js';

/** A folder as it lies on its host. */
export interface Deployed {
  folder: string;
  /** The decoded path at which that folder is served, with a slash at each end. */
  prefix: string;
  liveSince: Date;
  /** A folder with files that are not in the site yet, and are served as if they were. */
  overlay?: string;
}

/** An answer before the config's headers are put on it. `because` is the line that chose it. */
export interface Outcome {
  status: number;
  file?: FileOnDisk;
  location?: string;
  because?: Place;
}

export interface Delivery {
  /** The host's own headers. */
  defaults: Record<string, string | undefined>;
  /** The config's headers. An empty value takes one away. */
  settings: HeaderSettings;
  /** Whether the host compresses a file of this type as it sends it. */
  compresses: (type: string) => boolean;
}

/** The connection decides these, whatever a config says. */
const TRANSPORT = ['content-length', 'transfer-encoding', 'connection'];

export async function fileAt({ folder, prefix, overlay }: Deployed, path: string): Promise<FileOnDisk | undefined> {
  if (!path.startsWith(prefix)) return undefined;
  const below = path.slice(prefix.length);
  return (await fileIn(folder, below)) ?? (overlay === undefined ? undefined : fileIn(overlay, below));
}

/** The first of these paths that is a file. */
export async function firstFileAt(site: Deployed, paths: string[]): Promise<FileOnDisk | undefined> {
  for (const path of paths) {
    const file = await fileAt(site, path);
    if (file) return file;
  }
  return undefined;
}

export const typeOf = (file: FileOnDisk | undefined): string =>
  file ? (!/\.(dll|pdb)$/.test(file.path) && lookup(file.path)) || 'application/octet-stream' : 'text/plain';

export const isText = (type: string): boolean => /^text\/|javascript|json|xml/.test(type);

export function sender({
  liveSince,
}: Deployed): (request: HostRequest, outcome: Outcome, delivery: Delivery) => Promise<HostAnswer> {
  const hashOf = fileHasher();
  return async (request, { status, file, location, because }, { defaults, settings, compresses }) => {
    const stated = [...settings].filter(([name]) => !TRANSPORT.includes(name));
    const places = [
      ...(because ? [['status', because] as const] : []),
      ...stated.map(([name, { place }]) => [name, place] as const),
    ];
    const headers: Delivery['defaults'] = {
      'content-type': typeOf(file),
      etag: file && `"${(await hashOf(file)).slice('sha256-'.length)}"`,
      'last-modified': file && liveSince.toUTCString(),
      location: location?.replace(/[^\x21-\x7e]+/g, encodeURI),
      ...defaults,
      ...Object.fromEntries(stated.map(([name, { value }]) => [name, value || undefined])),
      [CONFIG_HEADER]: places.map(([name, place]) => `${name}=${place.file}:${place.line}`).join(', ') || undefined,
    };
    const mayCompress = !!file && !headers['content-encoding'] && compresses(headers['content-type'] ?? '');
    if (mayCompress) headers.vary ??= 'Accept-Encoding';
    return {
      status,
      file,
      headers,
      gzip: mayCompress && accepts(request, 'gzip'),
      text: location ? '' : STATUS_CODES[status],
    };
  };
}

export const isTextOrWasm = (type: string): boolean => isText(type) || type.startsWith('application/wasm');
