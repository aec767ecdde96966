import { z } from 'zod';
import { didYouMean } from './did-you-mean.js';
import { BootlensError } from './errors.js';
import { unique } from './lists.js';

type Issue = z.core.$ZodIssue;

/** The keys that the schema allows at a path. */
function keysAt(schema: z.core.$ZodType, path: PropertyKey[]): string[] {
  const [key, ...rest] = path;
  if (schema instanceof z.ZodOptional) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
  if (schema instanceof z.ZodArray) return keysAt(schema.element, rest);
  if (schema instanceof z.ZodRecord) return keysAt(schema.valueType, rest);
  if (!(schema instanceof z.ZodObject)) return [];
  const shape: Record<string, z.core.$ZodType> = schema.shape;
  const child = shape[String(key)];
  return key === undefined ? Object.keys(shape) : child ? keysAt(child, rest) : [];
}

/** Where a value fits no alternative of a union, picks the error of the alternative that it was meant as. */
function innermost(issue: Issue): Issue {
  const meant = (issues: Issue[]) =>
    issues.find(({ code, path }) => path.length > 0 || (code !== 'invalid_type' && code !== 'invalid_value'));
  const inner =
    issue.code === 'invalid_union'
      ? issue.errors.map(meant).find(Boolean)
      : issue.code === 'invalid_key'
        ? issue.issues[0]
        : undefined;
  return inner ? innermost({ ...inner, path: [...issue.path, ...inner.path] }) : issue;
}

const KINDS: Record<string, string> = {
  string: 'a string',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'an object',
  record: 'an object',
};

/** What the alternatives of a union would have taken. */
function expectedBy(issue: Issue): string[] {
  if (issue.code === 'invalid_union') return issue.errors.flat().flatMap(expectedBy);
  if (issue.code === 'invalid_value')
    return issue.values.map((value) => (typeof value === 'string' ? `"${value}"` : String(value)));
  return issue.code === 'invalid_type' ? [KINDS[issue.expected] ?? issue.expected] : [];
}

function explain(issue: Issue, schema: z.ZodType): string {
  const path = issue.path.map(String);
  if (issue.code === 'unrecognized_keys') {
    const [key = ''] = issue.keys;
    return `${[...path, key].join('.')}: there is no such key.${didYouMean(key, keysAt(schema, issue.path))}`;
  }
  // Of a value that fits no alternative, zod says only that it is invalid.
  const expected = issue.message === 'Invalid input' ? unique(expectedBy(issue)) : [];
  const problem =
    expected.length > 0 ? `expected ${expected.join(', or ')}` : issue.message.replace(/^Invalid (input|option): /, '');
  return `${path.join('.') || 'the top level'}: ${problem}.`;
}

/** Parses, or throws one line that says where the value is wrong. */
export function validate<T>(schema: z.ZodType<T>, value: unknown, source: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issues = result.error.issues.map(innermost);
  // A mistyped key also makes the right key missing. The typo is the more useful of the two complaints.
  const first = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  throw new BootlensError(`${source} ${first ? explain(first, schema) : 'is not valid.'}`);
}
