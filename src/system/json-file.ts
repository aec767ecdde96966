import { parse, type ParseError } from 'jsonc-parser';
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { decodeText } from '../util/decode-text.js';
import { BootlensError, codeOf, messageOf } from '../util/errors.js';
import { describeJsonError } from '../util/json-errors.js';
import { existingPath } from './paths.js';

function readBytes(path: string, what: string): Buffer {
  try {
    return readFileSync(existingPath(path) ?? path);
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: 'it does not exist', EISDIR: 'it is a folder' };
    throw new BootlensError(`Can't read the ${what} ${path}: ${reasons[codeOf(error) ?? ''] ?? messageOf(error)}.`);
  }
}

/** Reads a text file as people save it. `what` names it in an error. */
export const readTextFile = (path: string, what: string): string => decodeText(readBytes(path, what));

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;

function parseLeniently(text: string, source: string): unknown {
  if (!text.trim()) throw new BootlensError(`${source} is empty.`);
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!first) return value;
  const line = lineAt(text, first.offset);
  const problem = describeJsonError(first);
  const hint =
    problem.includes('escape') || problem.includes('unicode')
      ? ' In a Windows path, write / or \\\\ for each backslash.'
      : '';
  throw new BootlensError(`${source} is not valid JSON: ${problem} on line ${line}.${hint}`);
}

/** JSON in UTF-8 or UTF-16, with comments and trailing commas allowed. */
export function readJsonFile(path: string, what: string): unknown {
  const bytes = readBytes(path, what);
  const text = decodeText(bytes);
  // A code page, as Set-Content writes in Windows PowerShell, does not say which one it is.
  if (text.includes('\ufffd') && !bytes.includes(0) && !isUtf8(bytes)) {
    throw new BootlensError(
      `The ${what} ${path} has a character on line ${lineAt(text, text.indexOf('\ufffd'))} that is not UTF-8. Save it as UTF-8.`,
    );
  }
  try {
    return JSON.parse(text);
  } catch {
    return parseLeniently(text, `The ${what} ${path}`);
  }
}
