import { parse, TomlError } from 'smol-toml';
import { z } from 'zod';
import type { ConfigFile, Place } from '../../model/hosting.js';
import { firstLine } from '../../util/format.js';
import { lineAt, type Remarks, statementsIn } from '../config/text.js';
import {
  type HeaderRule,
  isUnreadable,
  setHeader,
  withNetlifyCommas,
  withoutUnsendable,
} from '../rule-files/headers-file.js';
import { addUnmodelled } from '../rule-files/lines.js';
import { netlifyRule, type RedirectRule } from '../rule-files/redirects-file.js';

const tablesSchema = z.looseObject({
  headers: z.array(z.unknown()).default([]),
  redirects: z.array(z.unknown()).default([]),
});
const headerSchema = z.object({
  for: z.string(),
  values: z.record(z.string(), z.union([z.string(), z.array(z.string())])).default({}),
});
const tableSchema = z.record(z.string(), z.unknown());
/** Netlify still takes the older names of three keys. */
const redirectSchema = z.object({
  from: z.string().optional(),
  origin: z.string().optional(),
  to: z.string().optional(),
  destination: z.string().optional(),
  query: z.unknown().optional(),
  params: z.unknown().optional(),
  parameters: z.unknown().optional(),
  status: z.coerce.string().optional(),
  force: z.unknown().default(false),
  conditions: z.unknown().default({}),
  headers: tableSchema.optional(),
});

/** These tables say how the site is built, which is over by the time that there is a folder. */
const ABOUT_THE_BUILD = ['build', 'dev', 'plugins', 'context', 'template'];

function documentIn({ name, text }: ConfigFile, remarks: Remarks): z.infer<typeof tablesSchema> | undefined {
  try {
    return tablesSchema.parse(parse(text));
  } catch (error) {
    const isSyntax = error instanceof TomlError;
    const problem = isSyntax
      ? firstLine(error.message)
      : 'headers and redirects must be written as [[headers]] and [[redirects]]';
    remarks.add('rejected', { file: name, line: isSyntax ? error.line : 1 }, problem);
    return undefined;
  }
}

const TOKEN = /"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*|[[\]{}]/gs;

/** The line of each entry of an array that is written inline, as `key = [{ … }, { … }]`. */
function inlineLinesOf(text: string, key: string): number[] {
  const start = text.search(new RegExp(`^[ \\t]*["']?${key}["']?[ \\t]*=[ \\t]*\\[`, 'm'));
  if (start < 0) return [];
  const lines: number[] = [];
  let [depth, line, counted] = [0, 1, 0];
  for (const { 0: token, index } of text.slice(start).matchAll(TOKEN)) {
    if (token === '{' && depth === 1) {
      line += lineAt(text.slice(counted), start + index - counted) - 1;
      counted = start + index;
      lines.push(line);
    }
    if (token === '[' || token === '{') depth++;
    else if ((token === ']' || token === '}') && --depth === 0) break;
  }
  return lines;
}

function redirectOf(entry: unknown, place: Place, remarks: Remarks): RedirectRule[] {
  const { data } = redirectSchema.safeParse(entry);
  const from = data?.from ?? data?.origin;
  if (!data || from === undefined) {
    remarks.add('ignored', place, 'a redirect needs "from" and "to" in quotes, and its "headers" must be a table');
    return [];
  }
  const { to = data.destination, query = data.params ?? data.parameters ?? {}, status, force } = data;
  const [parameters, conditions] = [query, data.conditions].map((each) => tableSchema.safeParse(each).data);
  if (parameters && conditions && typeof force === 'boolean')
    return netlifyRule({ from, to, status, force, query: Object.keys(parameters), conditions, place }, remarks);
  addUnmodelled(remarks, place, from, 'a rule whose "force", "query" or "conditions" is of an unusual type');
  return [];
}

/** A value may run over several lines. */
const headerValueOf = (value: string | string[]): string =>
  (Array.isArray(value) ? value.map((each) => each.trim()).join(', ') : withNetlifyCommas(value))
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
    .join(' ');

export function readNetlifyToml(
  file: ConfigFile | undefined,
  remarks: Remarks,
): { headers: HeaderRule[]; redirects: RedirectRule[] } {
  const document = file && !isUnreadable(file, remarks) && documentIn(file, remarks);
  if (!document) return { headers: [], redirects: [] };
  const { name, text } = file;
  // The parser gives no positions, so they are found in the text.
  const lines = statementsIn(file).map(({ value, place }) => ({
    place,
    start: value.replace(/[\s"']/g, '').toLowerCase(),
  }));
  const placeOf = (start: string, after = 0): Place =>
    lines.find((each) => each.start.startsWith(start) && each.place.line > after)?.place ?? {
      file: file.name,
      line: after || 1,
    };

  for (const key of Object.keys(document).filter(
    (each) => !(each in tablesSchema.shape) && !ABOUT_THE_BUILD.includes(each),
  ))
    remarks.add('not-modelled', placeOf(Array.isArray(document[key]) ? `[[${key}` : `[${key}`), `"${key}"`);
  for (const { place } of lines.filter(({ start }) =>
    /^\[+(build\.processing|context\..*\.(headers|redirects)\])/.test(start),
  ))
    remarks.add('not-modelled', place, 'post processing, or rules for one deploy context');

  function entriesOf(key: 'headers' | 'redirects', entries: unknown[]) {
    const tables = lines.filter(({ start }) => start.startsWith(`[[${key}]]`)).map(({ place }) => place.line);
    const starts = tables.length > 0 ? tables : inlineLinesOf(text, key);
    return entries.map((entry, nth) => ({
      entry,
      place: { file: name, line: starts[nth] ?? placeOf(`${key}=`).line },
      next: starts[nth + 1] ?? Infinity,
    }));
  }

  const headers = entriesOf('headers', document.headers).flatMap(({ entry, place, next }): HeaderRule[] => {
    const { data } = headerSchema.safeParse(entry);
    if (!data || Object.keys(data.values).some((key) => !key.trim())) {
      remarks.add('ignored', place, 'a header rule needs "for", and "values" that are valid headers in quotes');
      return [];
    }
    const rule: HeaderRule = { pattern: data.for.trim(), place, set: new Map(), unset: [] };
    for (const [key, value] of Object.entries(data.values)) {
      const own = placeOf(`${key.trim().toLowerCase()}=`, place.line);
      setHeader(rule, key.trim(), headerValueOf(value), own.line < next ? own : place);
    }
    return [withoutUnsendable(rule, remarks)];
  });
  const redirects = entriesOf('redirects', document.redirects).flatMap(({ entry, place }) =>
    redirectOf(entry, place, remarks),
  );
  return { headers, redirects };
}
