import { redactUrls } from '../../model/evidence/redact.js';
import { Client } from '../../system/http/client.js';
import { proxiesFrom } from '../../system/http/proxies.js';
import type { Settings } from '../../model/options.js';
import { BootlensError } from '../../util/errors.js';
import { basicAuthHeader, basicAuthIn, isAtOrBelow, isHttp } from '../../util/url.js';
import type { Handler } from './listen.js';
import { proxyTo } from './proxy.js';

export type ProxySettings = Pick<Settings, 'proxyPaths' | 'insecure' | 'resolve' | 'loopbackOnly' | 'timeout'>;

function routeOf([written, target]: [string, string]): { path: string; backEnd: URL } {
  const path = `/${written.replace(/^\/+|\/*\*?$/g, '')}`;
  if (/^\/[a-z]:[\\/]/i.test(path))
    throw new BootlensError(`--proxy-path got the Windows path "${written}". In Git Bash, leave out the first slash.`);
  if (path === '/' || /[?#*\\\s]/.test(path))
    throw new BootlensError(`--proxy-path takes a path such as /api, not "${written}".`);
  if (!isHttp(target) || !URL.canParse(target))
    throw new BootlensError(`--proxy-path ${path} needs an http:// or https:// URL, not "${redactUrls(target)}".`);
  return { path, backEnd: new URL(target) };
}

export interface BackEnds {
  /** The paths that are forwarded. */
  paths: string[];
  /** Lets the back ends answer for their paths, and `site` for the rest. */
  inFrontOf(site: Handler): Handler;
  close(): Promise<void>;
}

/**
 * The back ends of a folder that is served at `base`. `/api` is matched at the root and below the base. A URL with no
 * path keeps `/api` in what it forwards; a URL with a path puts that in its place.
 */
export function backEndsOf(base: string, settings: ProxySettings): BackEnds {
  const routes = Object.entries(settings.proxyPaths ?? {}).map(routeOf);
  const backEnds = routes.map(({ path, backEnd }) => {
    const { origin, pathname } = backEnd;
    const login = basicAuthIn(backEnd);
    const headers = { ...(login && { authorization: basicAuthHeader(login) }) };
    const client = new Client(settings, { origin, headers, proxies: proxiesFrom(process.env) });
    const upstreamPath = pathname === '/' ? path : pathname.replace(/\/$/, '');
    const places = [...new Set([path, base.slice(0, -1) + path])].map((shownAt) => ({
      shownAt,
      handler: proxyTo({ origin, base: upstreamPath, shownAt }, (url, request) => client.send(url, request)),
    }));
    return { client, places };
  });
  const places = backEnds.flatMap((each) => each.places).sort((a, b) => b.shownAt.length - a.shownAt.length);
  return {
    paths: places.map(({ shownAt }) => shownAt),
    inFrontOf: (site) => (request, response) =>
      (places.find(({ shownAt }) => isAtOrBelow(shownAt, request.url ?? ''))?.handler ?? site)(request, response),
    close: async () => void (await Promise.all(backEnds.map(({ client }) => client.close()))),
  };
}
