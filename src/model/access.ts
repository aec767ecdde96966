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

/** Maps an origin to its server's certificate, as base64 of the DER form. */
export type Certificates = Record<string, string>;

/** What the browser's visit hands on to the sweep, so that the host treats both alike. */
export interface Identity {
  userAgent?: string;
  cookies?: Cookie[];
  /** The server certificates that the browser accepted. */
  certificates?: Certificates;
  /** Where the page ended up, if the target redirects. */
  pageOrigin?: string;
}

/** A loopback server that answers in place of the host that a folder's <base href> names. */
export interface StandIn {
  origin: string;
  port: number;
  /** The server's certificate as PEM, where the origin is an https one. */
  certificate?: string;
}

/** The credentials and proxies with which the browser and the sweep reach one target. */
export interface Access {
  /** The only origin that gets `headers`. */
  origin: string;
  /** The path that the user has named. A word in it is the site's own, even if a secret is the same word. */
  path?: string;
  headers: HttpHeaders;
  /** The variables that the user has given for a server or an app. They are here to be kept out of all output. */
  env?: Record<string, string>;
  storageState?: StorageState;
  proxies: Proxies;
  standIn?: StandIn;
}
