// Writes _headers and _redirects, which Netlify and Cloudflare Pages both read.
import type { ConfigFile } from '../../model/hosting.js';
import { isHttp } from '../../util/url.js';
import { cacheControlFor, type Changes, Untouchable, type Writer } from '../config/changes.js';
import { IMMUTABLE, ISOLATION_HEADERS, starred } from '../config/layout.js';
import { appended, endOfLineIn, Remarks } from '../config/text.js';
import { type Dialect, readHeadersFile } from './headers-file.js';

type Headers = Record<string, string>;

/** A file's path as one word, in which no character has a meaning to the host. */
export const asPattern = (path: string): string =>
  encodeURI(path.toWellFormed()).replace(/[*:#?]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);

/** Both hosts revalidate by default, so no rule has to cover every file, and no two of these set one header for one file. */
export function headerRules(changes: Changes): Map<string, Headers> {
  const { layout, immutable = [], stale = [], types = {}, isolation } = changes;
  const rules = new Map<string, Headers>();
  const add = (pattern: string, headers: Headers) => rules.set(pattern, { ...rules.get(pattern), ...headers });
  if (isolation) add(`${layout.base}*`, ISOLATION_HEADERS);
  for (const [extension, type] of Object.entries(types)) add(`${layout.base}*${extension}`, { 'Content-Type': type });
  for (const path of stale) add(asPattern(path), { 'Cache-Control': cacheControlFor(changes, path, 'no-cache') });
  for (const glob of immutable)
    add(starred(glob), { 'Cache-Control': cacheControlFor(changes, starred(glob), IMMUTABLE) });
  return rules;
}

/** Cloudflare joins the values of all rules that match, unless a rule first takes the header away. */
const headerLines = (headers: Headers, dialect: Dialect): string[] =>
  Object.entries(headers).flatMap(([name, value]) => [
    ...(dialect === 'cloudflare-pages' ? [`  ! ${name}`] : []),
    `  ${name}: ${value}`,
  ]);

export const headersFileWriter =
  (dialect: Dialect): Writer =>
  (text, changes) => {
    const lines = text.split(/\r?\n/);
    const added: string[] = [];
    const named = new Set([...headerRules(changes).values()].flatMap(Object.keys).map((name) => name.toLowerCase()));
    const forOneHost = readHeadersFile(fileOf('_headers', text), dialect, new Remarks()).find(
      ({ pattern, set }) => isHttp(pattern) && [...set.keys()].some((name) => named.has(name)),
    );
    if (forOneHost)
      throw new Untouchable(forOneHost.place, 'a rule for one host name sets a header that the fix sets too');
    for (const [pattern, headers] of headerRules(changes)) {
      const at = lines.findLastIndex((line) => line.trim() === pattern);
      if (at < 0) {
        added.push(pattern, ...headerLines(headers, dialect));
        continue;
      }
      // On Cloudflare a second rule for a path would replace the user's, so the headers go into theirs.
      const length = [...lines.slice(at + 1), '/'].findIndex((line) => /^\s*(\/|https:)/.test(line));
      const own = lines.slice(at + 1, at + 1 + length);
      const wanted = headerLines(headers, dialect).filter((line) => !own.includes(line));
      const isReplaced = (line: string) =>
        wanted.some(
          (each) =>
            each.includes(':') && line.trim().toLowerCase().startsWith(each.trim().replace(/:.*/, ':').toLowerCase()),
        );
      lines.splice(at + 1, length, ...wanted, ...own.map((line) => (isReplaced(line) ? `# ${line}` : line)));
    }
    return appended(lines.join(endOfLineIn(text)), added);
  };

export const fileOf = (name: string, text: string): ConfigFile => ({ name, path: name, text, encoding: 'utf-8' });

export type Redirect = [from: string, to: string, status: number];

/** Adds the rules that a _redirects file lacks, at its end. */
export function withRedirects(text: string, rules: Redirect[]): string {
  const present = text.split('\n').map((line) => line.trim().split(/\s+/).join('  '));
  return appended(
    text,
    rules.map((rule) => rule.join('  ')).filter((line) => !present.includes(line)),
  );
}
