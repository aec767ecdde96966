import type { Body } from '../model/site.js';
import { fileNameOf, pathOf } from '../util/url.js';

// A [Route] attribute is stored as 01 00, its template's length in one or two bytes, the template, and 00 00.
// eslint-disable-next-line no-control-regex
const ROUTE_BLOB = /\x01\0([\x01-\x7f]|\x80[\x80-\xff])(\/[^\0]{0,254})\0\0/g;

/** .NET's own assemblies have no pages, so nothing is read from them. */
export const mayHavePages = (url: string): boolean => !/^(System|Microsoft)\./.test(fileNameOf(url));

/** The @page routes in one of the app's assemblies, and whether it has a <Router>. Undefined if it has neither. */
export function routingIn(url: string, assembly: Buffer): Body['routing'] {
  if (!mayHavePages(url)) return undefined;
  const hasRouter = assembly.includes('Microsoft.AspNetCore.Components.Routing\0') && assembly.includes('Router\0');
  const blobs = assembly.includes('RouteAttribute\0') ? [...assembly.toString('latin1').matchAll(ROUTE_BLOB)] : [];
  const routes = blobs.flatMap(([, length = '', template = '']) =>
    length.charCodeAt(length.length - 1) === template.length ? [Buffer.from(template, 'latin1').toString()] : [],
  );
  return hasRouter || routes.length > 0 ? { hasRouter, routes } : undefined;
}

/** Whether a route could match a path below the base. Constraints such as `:int` are taken to hold. */
export function routeMatches(template: string, path: string): boolean {
  const segmentsOf = (text: string) => text.toLowerCase().split('/').filter(Boolean);
  const [parts, segments] = [segmentsOf(template), segmentsOf(path)];
  for (const [index, part] of parts.entries()) {
    const segment = segments[index];
    if (part.startsWith('{*')) return true;
    if (segment === undefined ? !/\?\}$|=/.test(part) : !part.includes('{') && part !== segment) return false;
  }
  return segments.length <= parts.length;
}

/** A line that may be the app's way of saying that it has no such page. */
export const NOT_FOUND_WORDS =
  /not found|nothing at this address|does not exist|\b404\b|nicht gefunden|introuvable|n[oã]o? encontrad/i;

/** What the SDK's templates show for an unknown route. */
export const isTemplateNotFound = (line: string): boolean =>
  /^Sorry, (there.s nothing at this address|the content you are looking for does not exist)/.test(line);

/** What <AuthorizeRouteView> and the SDK's templates show in place of a protected page. */
export const NOT_AUTHORIZED_WORDS = /^(Not authorized|You are not authorized to access this resource)\.?$/;

/** Where Blazor's sign-in library goes when it could not reach the provider, or was refused. */
export const isFailedSignInUrl = (url: string): boolean => /\/authentication\/login-failed\/?$/.test(pathOf(url));
