import { basename, resolve } from 'node:path';
import { serve, type ServedFolder } from '../host/serve.js';
import type { Access } from '../model/access.js';
import { BootlensError } from '../model/errors.js';
import { withUniqueNames } from '../model/lists.js';
import { mergeOptions, settingsOf, type Options, type Settings } from '../model/options.js';
import { redactUrls } from '../model/redact.js';
import { basicAuthIn, isHttp, isLoopback, originOf, routeUrl } from '../model/url.js';
import { assertKnownRules } from '../rules/policy.js';
import { existingPath } from '../storage/paths.js';
import { accessTo } from './access.js';

/** `[name=]url`, `[name=]folder`, or one of those with options that hold for it alone. */
export type TargetInput = string | ({ target: string; name?: string } & Options);

/** `named`: the user chose the name. */
export type Location = { name: string; named: boolean } & ({ url: string } | { folder: string });
export type Target = Location & { settings: Settings };

export interface OpenTarget {
  name: string;
  url: string;
  folder?: string;
  proxyPaths?: string[];
  settings: Settings;
  access: Access;
  /** Behind a proxy: the real address, and the credentials that the proxy holds. */
  upstream?: string;
  secrets?: Access[];
}

/** The URL that someone means, also without its scheme, if they mean one. */
export function urlMeantBy(text: string): string | undefined {
  if (isHttp(text)) return text;
  const [, host, port] = /^([\w.-]{2,}|\[::1\])(:\d+)?(?:[/?#]|$)/.exec(text) ?? [];
  if (!host) return undefined;
  if (isLoopback(host) || /^[\d.]{7,}$/.test(host) || (port && port !== ':443')) return `http://${text}`;
  const looksLikeFile = /\.(json|html?|zip|csproj|sln|dll|client|server)$/i.test(host);
  return port || (/^[a-z0-9][a-z0-9.-]*\.[a-z]{2,}$/.test(host) && !looksLikeFile) ? `https://${text}` : undefined;
}

/** Reads `[name=]url` or `[name=]folder`. */
export function parseTarget(text: string): Location {
  const [, name, rest] = (existingPath(text) ? null : /^([\p{L}\p{N}_. -]+)=(.*)$/su.exec(text)) ?? [];
  // A quoted path that ends in a backslash reaches us with a quote in its place, on Windows.
  const location = (rest ?? text).trim().replace(/"$/, '');
  if (!location) throw new BootlensError(`"${text}" names no URL or folder.`);
  const existing = isHttp(location) ? undefined : existingPath(location);
  const url = existing ? undefined : urlMeantBy(location);
  if (url !== undefined) {
    if (!URL.canParse(url)) throw new BootlensError(`"${redactUrls(location)}" is not a valid URL.`);
    const { href, host, pathname } = new URL(url);
    return { name: name ?? host + pathname.replace(/\/(index\.html)?$/, ''), named: name !== undefined, url: href };
  }
  if (!existing && /^[a-z][a-z0-9+.-]+:\//i.test(location)) {
    throw new BootlensError(`"${redactUrls(location)}" is not an http:// or https:// URL, nor a folder.`);
  }
  const folder = existing ?? location;
  return { name: name ?? basename(resolve(folder).replace(/[\\/]wwwroot$/, '')), named: name !== undefined, folder };
}

function targetOf(input: TargetInput, shared: Options): Target {
  const { target, name, ...own } = typeof input === 'string' ? { target: input } : input;
  const location = parseTarget(target);
  const settings = settingsOf(mergeOptions(shared, own));
  assertKnownRules(settings);
  const named = { ...location, name: name ?? location.name, named: location.named || name !== undefined, settings };
  if (!('url' in named)) return named;
  // A browser refuses to fetch() from a page whose address holds credentials.
  const url = new URL(named.url);
  settings.basicAuth ??= basicAuthIn(url);
  url.username = url.password = '';
  return { ...named, url: url.href };
}

export function targetsOf(inputs: TargetInput | TargetInput[], shared: Options): [Target, ...Target[]] {
  const [first, ...rest] = withUniqueNames([inputs].flat().map((input) => targetOf(input, shared)));
  if (!first)
    throw new BootlensError('No target: give a URL or a published folder, or list "targets" in bootlens.config.json.');
  return [first, ...rest];
}

/** The address under which bootlens's own browser visits a page of a served folder. */
export const visitedUrlOf = ({ standIn, url }: ServedFolder, page = url): string =>
  standIn ? standIn.origin + page.slice(originOf(url).length) : page;

/** Gives a target a URL, by hosting it if it is a folder. */
export async function openTarget(target: Target): Promise<OpenTarget & { close: () => Promise<void> }> {
  const { name, settings } = target;
  const access = accessTo('url' in target ? target.url : '', settings);
  const at = (url: string) =>
    settings.entryRoute ? routeUrl(settings.entryRoute, { finalUrl: url, document: { baseUri: url } }) : url;
  if ('url' in target) return { name, settings, url: at(target.url), access, close: () => Promise.resolve() };
  const served = await serve(target.folder, settings);
  return {
    name,
    settings,
    url: at(visitedUrlOf(served)),
    folder: served.root,
    proxyPaths: served.proxyPaths,
    access: { ...access, origin: originOf(visitedUrlOf(served)), standIn: served.standIn },
    close: () => served.close(),
  };
}

export async function withOpenTarget<T>(target: Target, use: (open: OpenTarget) => Promise<T>): Promise<T> {
  const open = await openTarget(target);
  return use(open).finally(open.close);
}
