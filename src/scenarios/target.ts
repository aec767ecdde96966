import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { serve } from '../host/serve.js';
import { BootlensError } from '../model/errors.js';
import type { Settings } from '../model/options.js';
import { isHttp, isLoopback } from '../model/url.js';

export type Target = { name: string } & ({ url: string } | { folder: string });

export interface OpenTarget {
  name: string;
  url: string;
  folder?: string;
  close(): Promise<void>;
}

/** The path as it exists here, also when it was written with Windows' backslashes. */
export const existingPath = (text: string): string | undefined => [text, text.replaceAll('\\', '/')].find(existsSync);

/** The URL that someone means who leaves out the scheme, if they mean one. */
function withScheme(text: string): string | undefined {
  if (isHttp(text)) return text;
  const [, host, port] = /^([\w.-]{2,}|\[::1\])(:\d+)?(?:[/?#]|$)/.exec(text) ?? [];
  if (!host) return undefined;
  if (isLoopback(host) || /^[\d.]{7,}$/.test(host) || (port && port !== ':443')) return `http://${text}`;
  const looksLikeFile = /\.(json|html?|zip|csproj|sln|dll|client|server)$/i.test(host);
  return port || (/^[a-z0-9][a-z0-9.-]*\.[a-z]{2,}$/.test(host) && !looksLikeFile) ? `https://${text}` : undefined;
}

/** Reads `[name=]url` or `[name=]folder`. */
export function parseTarget(text: string): Target {
  const [, name, rest] = (existingPath(text) ? null : /^([\p{L}\p{N}_. -]+)=(.*)$/su.exec(text)) ?? [];
  // A quoted path that ends in a backslash reaches us with a quote in its place, on Windows.
  const location = (rest ?? text).trim().replace(/"$/, '');
  if (!location) throw new BootlensError(`"${text}" names no URL or folder.`);
  const existing = isHttp(location) ? undefined : existingPath(location);
  const url = existing ? undefined : withScheme(location);
  if (url !== undefined) {
    if (!URL.canParse(url)) throw new BootlensError(`"${location}" is not a valid URL.`);
    const { href, host, pathname } = new URL(url);
    return { name: name ?? host + pathname.replace(/\/(index\.html)?$/, ''), url: href };
  }
  if (!existing && /^[a-z][a-z0-9+.-]+:\//i.test(location)) {
    throw new BootlensError(`"${location}" is not an http:// or https:// URL, nor a folder.`);
  }
  const folder = existing ?? location;
  return { name: name ?? basename(resolve(folder).replace(/[\\/]wwwroot$/, '')), folder };
}

/** Findings refer to a deployment by name, so no two share one. */
export function withUniqueNames<T extends { name: string }>(items: T[]): T[] {
  const taken = new Set<string>();
  return items.map((item) => {
    let name = item.name;
    for (let count = 2; taken.has(name); count++) name = `${item.name} (${count})`;
    taken.add(name);
    return { ...item, name };
  });
}

/** Gives a target a URL, by hosting it if it is a folder. */
export async function openTarget(target: Target, settings: Settings): Promise<OpenTarget> {
  if ('url' in target) return { ...target, close: () => Promise.resolve() };
  const served = await serve(target.folder, settings);
  return { name: target.name, url: served.url, folder: served.root, close: () => served.close() };
}
