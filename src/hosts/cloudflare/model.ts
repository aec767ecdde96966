import type { HeaderRule } from '../rule-files/headers-file.js';
import type { RedirectRule } from '../rule-files/redirects-file.js';
import type { HeaderSettings } from '../config/text.js';
import { decodedPath, withoutQuery } from '../../util/url.js';
import type { Host, HostRequest } from '../serving/host.js';
import { type Deployed, fileAt, firstFileAt, isTextOrWasm, type Outcome, sender } from '../serving/deployed.js';
import { matchPattern } from '../rule-files/path-patterns.js';

const DEFAULTS = {
  server: 'cloudflare',
  'access-control-allow-origin': '*',
  'referrer-policy': 'strict-origin-when-cross-origin',
  'x-content-type-options': 'nosniff',
  'last-modified': undefined,
};

/** The values of all matching rules are joined, in the order of the file. */
function headersFor(rules: HeaderRule[], path: string): HeaderSettings {
  const settings: HeaderSettings = new Map();
  for (const { pattern, place, set, unset } of rules) {
    const fill = matchPattern(pattern, path, 'cloudflare-pages');
    if (!fill) continue;
    for (const name of unset) settings.set(name, { value: '', place });
    for (const [name, setting] of set)
      settings.set(name, {
        ...setting,
        value: [settings.get(name)?.value, fill(setting.value)].filter(Boolean).join(', '),
      });
  }
  return settings;
}

export function cloudflarePagesHost(site: Deployed, headers: HeaderRule[], redirects: RedirectRule[]): Host {
  const send = sender(site);
  const find = async (path: string) => (/\/_(headers|redirects)$/.test(path) ? undefined : fileAt(site, path));

  /** The nearest 404.html above the path. A site with none is taken for a single-page app. */
  async function notFound(path: string): Promise<Outcome> {
    const folders = [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index)).reverse();
    const own = await firstFileAt(
      site,
      folders.map((folder) => `${folder}/404.html`),
    );
    const page = own ? undefined : await find('/index.html');
    return page ? { status: 200, file: page } : { status: 404, file: own };
  }

  /** A page is served without its ".html", and an index at its folder. Other spellings are redirected there. */
  async function asset(path: string, query: string): Promise<Outcome> {
    const moved = (to: string) => ({ status: 308, location: to + query });
    const bare = path.replace(/\/$|\.html$/, '');
    const file = await find(path.endsWith('/') ? `${path}index.html` : path);
    if (file && path.endsWith('.html') && !(await find(bare))) return moved(bare.replace(/\/index$/, '/'));
    if (file) return { status: 200, file };
    if (/\/index\/?$/.test(path)) return moved(bare.replace(/index$/, ''));
    const page = await find(`${path.replace(/\/$/, '')}.html`);
    if (page) return path.endsWith('/') ? moved(bare) : { status: 200, file: page };
    return !path.endsWith('/') && (await find(`${path}/index.html`)) ? moved(`${path}/`) : notFound(path);
  }

  async function outcomeOf({ method, path, query }: HostRequest): Promise<Outcome> {
    const [match] = redirects.flatMap((rule) => {
      const fill = matchPattern(rule.from, path, 'cloudflare-pages');
      // A rewrite names a file, and the reader keeps a target escaped.
      return fill ? [{ ...rule, to: fill(rule.status === 200 ? decodedPath(rule.to) : rule.to) }] : [];
    });
    if (match && match.status !== 200)
      return { status: match.status, location: match.to + (match.to.includes('?') ? '' : query), because: match.place };
    if (method !== 'GET' && method !== 'HEAD') return { status: 405 };
    return {
      ...(await asset(withoutQuery(match?.to ?? '') || path, query)),
      because: match?.to === path ? undefined : match?.place,
    };
  }

  return async (request) => {
    const outcome = await outcomeOf(request);
    const settings = headersFor(headers, request.path);
    if (outcome.status === 404) settings.delete('cache-control');
    const cacheControl = outcome.status === 404 ? 'no-store' : outcome.file && 'public, max-age=0, must-revalidate';
    return send(request, outcome, {
      defaults: { ...DEFAULTS, 'cache-control': cacheControl },
      settings,
      compresses: isTextOrWasm,
    });
  };
}
