// What a host answers, in a form in which two answers can be compared.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { freshnessOf } from '../../model/evidence/freshness.js';
import { isHtml } from '../../model/evidence/requests.js';
import type { Host } from '../../hosts/serving/host.js';
import { CONFIG_HEADER } from '../../model/hosting.js';
import { unique } from '../../util/lists.js';

export interface Question {
  path: string;
  method?: string;
  /** It is asked as for a page. Otherwise it is asked as for a file, by a browser that takes Brotli. */
  isNavigation?: boolean;
  /** Empty for an anonymous visitor. Without it, the visitor has the roles that the app's page needs. */
  roles?: string[];
}

export interface SeenAnswer {
  status: number;
  /** The file that was sent, or else the hash of the body. */
  body: string;
  headers: Record<string, string>;
  /** The line of the user's config that set a header, by the header's name. */
  places: Record<string, string | undefined>;
}

/** These differ between any two answers, or follow from the others. */
const INCIDENTAL = [
  'etag',
  'last-modified',
  'date',
  'expires',
  'vary',
  'content-length',
  'accept-ranges',
  CONFIG_HEADER,
];

export async function ask(host: Host, { path, method = 'GET', isNavigation, roles }: Question): Promise<SeenAnswer> {
  const asked = { accept: isNavigation ? 'text/html' : '*/*', 'accept-encoding': isNavigation ? 'identity' : 'br' };
  const { status, headers, file, text = '' } = await host({ method, path, query: '', headers: asked, roles });
  const stated = Object.entries(headers).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, String(value)] as const],
  );
  // No visitor sees the body of a redirect, and Apache writes its port there, which differs at each start.
  const isRedirect = status >= 300 && status < 400 && headers.location !== undefined;
  return {
    status,
    body: isRedirect ? '' : (file?.path ?? createHash('sha256').update(text).digest('hex')),
    headers: Object.fromEntries(stated.filter(([name]) => !INCIDENTAL.includes(name))),
    places: Object.fromEntries(
      String(headers[CONFIG_HEADER] ?? '')
        .split(', ')
        .map((entry) => entry.split('=') as [string, string]),
    ),
  };
}

export const isPage = ({ status, headers }: SeenAnswer): boolean => status === 200 && isHtml(headers);

/** For how many seconds a header lets a browser reuse the answer. */
export const lifetimeOf = ({ headers }: SeenAnswer): number => freshnessOf(headers).seconds;

export function describeAnswer({ status, body, headers }: SeenAnswer, names: string[]): string {
  const file = /[/\\]/.test(body) ? ` with ${basename(body)}` : '';
  const shown = unique(['location', ...names]).filter((name) => headers[name] !== undefined);
  return [`HTTP ${status}${file}`, ...shown.map((name) => `${name}: ${headers[name]}`)].join('; ');
}
