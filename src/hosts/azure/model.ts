import { extname } from 'node:path';
import { AZURE_CONFIG, type AzureConfig, type AzureRoute, isFor, matchesRoute, rooted } from './read.js';
import type { HeaderSettings } from '../config/text.js';
import { unique } from '../../util/lists.js';
import { accepts, type Host, type HostRequest } from '../serving/host.js';
import { type Deployed, fileAt, firstFileAt, isText, type Outcome, sender, typeOf } from '../serving/deployed.js';

const DEFAULTS = {
  'cache-control': 'must-revalidate, max-age=30',
  'strict-transport-security': 'max-age=10886400; includeSubDomains; preload',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

const routeFor = ({ routes }: AzureConfig, method: string, path: string): AzureRoute | undefined =>
  routes.find((route) => isFor(route, method) && matchesRoute(route.route, path) && route.redirect !== path);

/** The roles that the app's page needs. A visitor who gets that far has one of them. */
export function rolesForPage(config: AzureConfig, base: string): string[] {
  const { allowedRoles = [] } = routeFor(config, 'GET', base) ?? {};
  return allowedRoles.includes('anonymous') ? [] : allowedRoles;
}

export function azureHost(site: Deployed, config: AzureConfig, base: string): Host {
  const { routes, navigationFallback, responseOverrides, globalHeaders, mimeTypes, placeOf } = config;
  const send = sender(site);
  const pageRoles = rolesForPage(config, base);
  const find = async (path: string) =>
    path.endsWith(`/${AZURE_CONFIG}`) ? undefined : firstFileAt(site, [path, `${path.replace(/\/$/, '')}/index.html`]);

  async function refusal(status: number, because: Outcome['because']): Promise<Outcome> {
    const override = responseOverrides[status];
    if (!override) return { status, because };
    const place = because ?? placeOf('responseOverrides', String(status));
    if (override.redirect)
      return { status: override.statusCode === 301 ? 301 : 302, location: override.redirect, because: place };
    const file = override.rewrite === undefined ? undefined : await find(rooted(override.rewrite));
    return { status: override.statusCode ?? status, file, because: place };
  }

  async function outcomeOf(
    { path, method }: HostRequest,
    route: AzureRoute | undefined,
    roles: string[],
  ): Promise<Outcome & { isContent?: true }> {
    const at = (key: string) => route && placeOf('routes', routes.indexOf(route), key);
    const { allowedRoles = [], redirect, rewrite, statusCode } = route ?? {};
    if (statusCode && [401, 403, 404].includes(statusCode)) return refusal(statusCode, at('statusCode'));
    if (allowedRoles.length > 0 && !allowedRoles.some((role) => roles.includes(role)))
      return refusal(roles.includes('authenticated') ? 403 : 401, at('allowedRoles'));
    if (redirect) return { status: statusCode === 301 ? 301 : 302, location: redirect, because: at('redirect') };
    const wanted = rewrite === undefined ? path : rooted(rewrite);
    // The functions and the sign-in pages are no part of the folder, and the fallback never answers for them.
    if (/^\/(api|\.auth)\//.test(wanted)) return { status: 404 };
    if (method !== 'GET' && method !== 'HEAD') return { status: 405 };
    const [status, because] = [statusCode ?? 200, rewrite === undefined ? undefined : at('rewrite')];
    const file = await find(wanted);
    if (file) return { status, file, because, isContent: true };
    if (!navigationFallback || path.endsWith(`/${AZURE_CONFIG}`)) return refusal(404, because);
    const excluded = navigationFallback.exclude?.findIndex((pattern) => matchesRoute(pattern, wanted)) ?? -1;
    if (excluded >= 0) return refusal(404, because);
    const page = await find(rooted(navigationFallback.rewrite));
    // A file that is missing is not the fallback's fault.
    const fallbackPlace = page ? because : placeOf('navigationFallback', 'rewrite');
    return page ? { status, file: page, because: fallbackPlace, isContent: true } : refusal(404, fallbackPlace);
  }

  return async (request) => {
    const route = routeFor(config, request.method, request.path);
    const own = (request.roles ?? pageRoles).filter((role) => role !== 'anonymous');
    const roles = unique(['anonymous', ...(own.length > 0 ? ['authenticated', ...own] : [])]);
    if (request.path === '/.auth/me') {
      const visitor = {
        identityProvider: 'aad',
        userId: 'bootlens',
        userDetails: 'bootlens',
        userRoles: roles,
        claims: [],
      };
      return {
        status: 200,
        headers: { 'content-type': 'application/json' },
        text: JSON.stringify({ clientPrincipal: own.length > 0 ? visitor : null }),
      };
    }
    const outcome = await outcomeOf(request, route, roles);
    const settings: HeaderSettings = new Map();
    if (!outcome.isContent || !outcome.file)
      return send(request, outcome, { defaults: {}, settings, compresses: isText });

    const extension = extname(outcome.file.path);
    const type = mimeTypes[extension];
    if (type) settings.set('content-type', { value: type, place: placeOf('mimeTypes', extension) });
    for (const [name, value] of Object.entries(globalHeaders))
      settings.set(name.toLowerCase(), { value, place: placeOf('globalHeaders', name) });
    for (const [name, value] of Object.entries(route?.headers ?? {}))
      settings.set(name.toLowerCase(), {
        value,
        place: placeOf('routes', route ? routes.indexOf(route) : 0, 'headers', name),
      });
    // The host compresses text itself, and sends a published .br for any other file.
    const mayHaveSibling = !isText(typeOf(outcome.file)) && !outcome.because;
    const sibling = mayHaveSibling && accepts(request, 'br') ? await fileAt(site, `${request.path}.br`) : undefined;
    const defaults = {
      ...DEFAULTS,
      'content-type': typeOf(outcome.file),
      'content-encoding': sibling && 'br',
      vary: 'Accept-Encoding',
    };
    return send(request, { ...outcome, file: sibling ?? outcome.file }, { defaults, settings, compresses: isText });
  };
}
