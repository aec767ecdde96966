import { z } from 'zod';
import type { HttpHeaders } from './visit.js';

const cookieSchema = z.object({
  name: z.string(),
  value: z.string(),
  domain: z.string(),
  path: z.string().default('/'),
  expires: z.number().default(-1),
  httpOnly: z.boolean().default(false),
  secure: z.boolean().default(false),
  sameSite: z.enum(['Strict', 'Lax', 'None']).default('Lax'),
});
export type Cookie = z.infer<typeof cookieSchema>;

/** Playwright's format. */
export const storageStateSchema = z.object({
  cookies: z.array(cookieSchema),
  origins: z
    .array(
      z.looseObject({ origin: z.string(), localStorage: z.array(z.object({ name: z.string(), value: z.string() })) }),
    )
    .default([]),
});
export type StorageState = z.infer<typeof storageStateSchema>;

export interface Proxies {
  http?: string;
  https?: string;
  bypass: string[];
}

/** By origin: its server's certificate, as base64 of the DER form. */
export type Certificates = Record<string, string>;

/** What the browser's visit hands on to the sweep, so that the host treats both alike. */
export interface Identity {
  userAgent?: string;
  cookies?: Cookie[];
  /** Those that the browser accepted. */
  certificates?: Certificates;
  /** Where the page ended up, if the target redirects. */
  pageOrigin?: string;
}

/** A loopback server that answers in place of the host that a folder's <base href> names. */
export interface StandIn {
  origin: string;
  port: number;
  /** For an https origin, in PEM. */
  certificate?: string;
}

/** The way in to one target, for the browser and the sweep alike. */
export interface Access {
  /** The only origin that gets `headers`. */
  origin: string;
  headers: HttpHeaders;
  storageState?: StorageState;
  proxies: Proxies;
  standIn?: StandIn;
}

export function proxiesFrom(env: NodeJS.ProcessEnv): Proxies {
  const read = (name: string) => env[name.toLowerCase()] || env[name] || undefined;
  const urlOf = (value: string | undefined) => (value && !value.includes('://') ? `http://${value}` : value);
  const bypass = (read('NO_PROXY') ?? '').split(/[\s,;]+/).filter(Boolean);
  if (bypass.includes('*')) return { bypass: [] };
  return { http: urlOf(read('HTTP_PROXY')), https: urlOf(read('HTTPS_PROXY') ?? read('HTTP_PROXY')), bypass };
}

/** In NO_PROXY a domain stands for its subdomains too, however it is written. */
export const bypassedHosts = ({ bypass }: Proxies): string[] => bypass.map((host) => host.replace(/^\*?\./, ''));

export function cookieHeaderFor(url: string, cookies: Cookie[]): string {
  const { hostname, pathname } = new URL(url);
  const applies = ({ domain, path, expires, secure }: Cookie) =>
    (domain.startsWith('.') ? `.${hostname}`.endsWith(domain) : hostname === domain) &&
    `${pathname}/`.startsWith(path.replace(/\/?$/, '/')) &&
    (expires < 0 || expires * 1000 > Date.now()) &&
    (!secure || /^https:|^http:\/\/(localhost|127\.0\.0\.1)[:/]/.test(url));
  return cookies
    .filter(applies)
    .map(({ name, value }) => `${name}=${value}`)
    .join('; ');
}
