import { readFileSync } from 'node:fs';
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { BootlensError, codeOf, messageOf } from '../model/errors.js';
import { decodeText } from '../model/text.js';
import { existingPath } from './paths.js';

/** Reads a text file as people save it. `what` names it in an error. */
export function readTextFile(path: string, what: string): string {
  try {
    return decodeText(readFileSync(existingPath(path) ?? path));
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: 'it does not exist', EISDIR: 'it is a folder' };
    throw new BootlensError(`Can't read the ${what} ${path}: ${reasons[codeOf(error) ?? ''] ?? messageOf(error)}.`);
  }
}

function parseLeniently(text: string, source: string): unknown {
  if (!text.trim()) throw new BootlensError(`${source} is empty.`);
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!first) return value;
  const line = text.slice(0, first.offset).split(/\r\n?|\n/).length;
  const problem = printParseErrorCode(first.error)
    .replace(/(?<=.)[A-Z]/g, ' $&')
    .toLowerCase();
  const hint =
    problem.includes('escape') || problem.includes('unicode')
      ? ' In a Windows path, write / or \\\\ for each backslash.'
      : '';
  throw new BootlensError(`${source} is not valid JSON: ${problem} on line ${line}.${hint}`);
}

/** JSON in UTF-8 or UTF-16, with comments and trailing commas allowed. */
export function readJsonFile(path: string, what: string): unknown {
  const text = readTextFile(path, what);
  try {
    return JSON.parse(text);
  } catch {
    return parseLeniently(text, `The ${what} ${path}`);
  }
}
