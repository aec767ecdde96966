import { basename, resolve } from 'node:path';
import { mergeOptions, settingsOf } from '../config/settings.js';
import { redactUrls } from '../model/evidence/redact.js';
import type { Options, Settings } from '../model/options.js';
import type { NamedLocation, Target, TargetInput } from '../model/target.js';
import { existingPath } from '../system/paths.js';
import { BootlensError } from '../util/errors.js';
import { withUniqueNames } from '../util/lists.js';
import { basicAuthIn, isHttp, urlMeantBy } from '../util/url.js';

/** Reads `[name=]url` or `[name=]folder`. */
export function parseTarget(text: string): NamedLocation {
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
  return {
    name: name ?? basename(resolve(folder).replace(/[\\/]wwwroot$|\.([cf]sproj|slnx?)$/i, '')),
    named: name !== undefined,
    folder,
  };
}

const isWebView = ({ attach, app }: Settings): boolean => (attach ?? app) !== undefined;

function webViewLocation(target: string, { attach, app }: Settings): NamedLocation {
  if ((attach !== undefined && app !== undefined) || target.trim() !== (attach ?? app))
    throw new BootlensError('Give only one of a target, --attach and --app.');
  return { name: app === undefined ? 'web view' : basename(app).replace(/\.exe$/i, ''), named: false, webView: target };
}

function targetOf(input: TargetInput, shared: Options): Target {
  const { target, name, ...own } = typeof input === 'string' ? { target: input } : input;
  const settings = settingsOf(mergeOptions(shared, own));
  const location = isWebView(settings) ? webViewLocation(target, settings) : parseTarget(target);
  if (!isWebView(settings) && (settings.reload === false || settings.page !== undefined))
    throw new BootlensError('--no-reload and --page are for a web view, so they need --attach or --app.');
  const named = { ...location, name: name ?? location.name, named: location.named || name !== undefined, settings };
  if (!('url' in named)) return named;
  // A browser refuses to fetch() from a page whose address holds credentials.
  const url = new URL(named.url);
  settings.basicAuth ??= basicAuthIn(url);
  url.username = url.password = '';
  return { ...named, url: url.href };
}

export function parseTargets(inputs: TargetInput | TargetInput[], shared: Options): [Target, ...Target[]] {
  const given = [inputs].flat();
  const all = given.length > 0 ? given : [shared.attach ?? shared.app ?? []].flat();
  const [first, ...rest] = withUniqueNames(all.map((input) => targetOf(input, shared)));
  if (!first)
    throw new BootlensError(
      'No target: give a URL, a published folder or a project, or list "targets" in bootlens.config.json.',
    );
  return [first, ...rest];
}
