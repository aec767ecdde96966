// Writes _headers, _redirects and netlify.toml.
import { posix } from 'node:path';
import type { ConfigFile } from '../../model/hosting.js';
import { groupBy, unique } from '../../util/lists.js';
import { isHttp } from '../../util/url.js';
import { cacheControlFor, Untouchable, type Changes, type Writer } from '../changes.js';
import { ASSET_EXTENSIONS, ASSET_FOLDERS, assetFoldersOf, IMMUTABLE, ISOLATION_HEADERS, starred } from '../layout.js';
import { appended, endOfLineIn, Remarks, statementsIn } from '../text.js';
import { readHeadersFile, type Dialect } from './headers-file.js';
import { readNetlifyToml } from './netlify-toml.js';
import { readRedirectsFile, type RedirectRule } from './redirects-file.js';

type Headers = Record<string, string>;

/** A file's path as one word, in which no character has a meaning to the host. */
const asPattern = (path: string): string =>
  encodeURI(path.toWellFormed()).replace(/[*:#?]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);

/** Both hosts revalidate by default, so no rule has to cover every file, and no two of these set one header for one file. */
function headerRules(changes: Changes): Map<string, Headers> {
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

const fileOf = (name: string, text: string): ConfigFile => ({ name, path: name, text, encoding: 'utf-8' });

type Redirect = [from: string, to: string, status: number];

/** The host sends its own page for a 404 if the site has no 404.html. */
const notFoundIn = (folders: string[]): Redirect[] => folders.map((folder) => [`${folder}*`, '/404.html', 404]);

const netlifyFallback = ({ layout, fallback }: Changes): Redirect[] =>
  fallback ? [...notFoundIn(assetFoldersOf(layout)), [`${layout.base}*`, `${layout.base}index.html`, 200]] : [];

/**
 * Puts the rules for missing files above the user's fallback, and above the comments that belong to it. A rule that is forced,
 * or is for some roles only, also decides who gets the files that are there, so nothing may go above it.
 */
function withGuards(
  text: string,
  rules: RedirectRule[],
  { unguarded = [] }: Changes,
  linesOf: (rule: Redirect) => string[],
): string {
  const lines = text.split('\n');
  const fallbackOf = (folder: string) =>
    rules.find(({ from }) => from.endsWith('*') && folder.startsWith(from.slice(0, -1)));
  const lastFirst = [...groupBy(unguarded, fallbackOf)].sort(([a], [b]) => (b?.place.line ?? 0) - (a?.place.line ?? 0));
  for (const [rule, folders] of lastFirst) {
    if (rule?.status !== 200 || rule.force || rule.roles) continue;
    const at = lines.slice(0, rule.place.line - 1).findLastIndex((line) => !line.trim().startsWith('#')) + 1;
    const added = notFoundIn(folders).flatMap(linesOf);
    lines.splice(at, 0, ...added.map((line) => line + endOfLineIn(text).slice(0, -1)));
  }
  return lines.join('\n');
}

/** Cloudflare rewrites even where a file exists, so each kind of file is first rewritten to itself. */
function cloudflareFallback({ layout: { base, stable, fingerprinted }, fallback }: Changes): Redirect[] {
  const own = stable.filter((path) => !ASSET_FOLDERS.some((folder) => path.startsWith(`${base}${folder}/`)));
  const isPlain = (extension: string) => /^\.[\w-]+$/.test(extension);
  // The host tells capitals apart in an extension too.
  const extensionOf = (path: string) => posix.extname(path);
  const extensions = unique([
    ...ASSET_EXTENSIONS.map((extension) => `.${extension}`),
    ...[...own, ...fingerprinted.filter(({ prefix }) => !prefix.startsWith(`${base}_`)).map(starred)].map(extensionOf),
  ]);
  // The host serves "a.html" at "a", and "a/index.html" at "a/".
  const byName = own
    .filter((path) => !isPlain(extensionOf(path)) || (extensionOf(path) === '.html' && path !== `${base}index.html`))
    .map((path) => asPattern(path.replace(/((?<=\/)index)?\.html$/, '')));
  const patterns = [
    ...byName,
    ...ASSET_FOLDERS.map((folder) => `${base}${folder}/*`),
    ...extensions
      .filter(isPlain)
      .sort()
      .map((extension) => `${base}*${extension}`),
  ];
  return fallback
    ? [...patterns.map((from): Redirect => [from, from.replace('*', ':splat'), 200]), [`${base}*`, base, 200]]
    : [];
}

export const redirectsFileWriter =
  (dialect: Dialect): Writer =>
  (text, changes) => {
    const present = text.split('\n').map((line) => line.trim().split(/\s+/).join('  '));
    const lines = (dialect === 'netlify' ? netlifyFallback : cloudflareFallback)(changes).map((rule) =>
      rule.join('  '),
    );
    const rules = dialect === 'netlify' ? readRedirectsFile(fileOf('_redirects', text), dialect, new Remarks()) : [];
    return appended(
      withGuards(text, rules, changes, (rule) => [rule.join('  ')]),
      lines.filter((line) => !present.includes(line)),
    );
  };

const quoted = (value: string): string => JSON.stringify(value);

const redirectTable = ([from, to, status]: Redirect): string[] => [
  '[[redirects]]',
  `  from = ${quoted(from)}`,
  `  to = ${quoted(to)}`,
  `  status = ${status}`,
];

export const writeNetlifyToml: Writer = (text, changes) => {
  const file = fileOf('netlify.toml', text);
  const { redirects } = readNetlifyToml(file, new Remarks());
  const tables = [
    ...[...headerRules(changes)].map(([pattern, headers]) => [
      '[[headers]]',
      `  for = ${quoted(pattern)}`,
      '  [headers.values]',
      ...Object.entries(headers).map(([name, value]) => `    ${name} = ${quoted(value)}`),
    ]),
    ...netlifyFallback(changes).map(redirectTable),
  ].filter((table) => !text.includes(table.join(endOfLineIn(text))));
  const guarded = withGuards(text, redirects, changes, (rule) => [...redirectTable(rule), '']);

  // TOML allows no [[table]] beside an array of that name. Only the lines above the first table are at the top level.
  const statements = statementsIn(file);
  const firstTable = statements.findIndex(({ value }) => /^\[+[\w."' -]+\]+\s*(#|$)/.test(value));
  const added = [...tables.map(([name]) => name), ...(guarded === text ? [] : ['[[redirects]]'])];
  for (const { value, place } of firstTable < 0 ? statements : statements.slice(0, firstTable)) {
    const name = /^["']?(headers|redirects)["']?\s*=/.exec(value)?.[1];
    if (added.includes(`[[${name}]]`))
      throw new Untouchable(place, `"${name}" is an inline array, beside which TOML allows no [[${name}]]`);
  }
  return tables.reduce(appended, guarded);
};

/** What to put above a fallback that `_redirects` has already. */
export const guardSnippet = ({ layout }: Changes): string =>
  notFoundIn(assetFoldersOf(layout))
    .map((rule) => rule.join('  '))
    .join('\n');

/** Cloudflare has no rule that gives a 404. It answers a missing file with the nearest 404.html above it. */
export const NOT_FOUND_PAGE = '<!doctype html>\n<title>Not found</title>\n';
