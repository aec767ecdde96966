import { groupBy } from '../../util/lists.js';
import { type Changes, Untouchable, type Writer } from '../config/changes.js';
import { assetFoldersOf } from '../config/layout.js';
import { appended, endOfLineIn, Remarks, statementsIn } from '../config/text.js';
import { readRedirectsFile, type RedirectRule } from '../rule-files/redirects-file.js';
import { fileOf, headerRules, type Redirect, withRedirects } from '../rule-files/write.js';
import { readNetlifyToml } from './read-toml.js';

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

export const writeNetlifyRedirects: Writer = (text, changes) => {
  const rules = readRedirectsFile(fileOf('_redirects', text), 'netlify', new Remarks());
  return withRedirects(
    withGuards(text, rules, changes, (rule) => [rule.join('  ')]),
    netlifyFallback(changes),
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
