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

/** The way in to one target, for the browser and the sweep alike. */
export interface Access {
  /** The only origin that gets `headers`. */
  origin: string;
  headers: HttpHeaders;
  storageState?: StorageState;
  proxies: Proxies;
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
