// Positions in a config file's text, and remarks on them.
import type { ConfigFile, Place, Remark } from '../../model/hosting.js';

/** A value of a config, and where it is set. */
export interface Setting {
  value: string;
  place: Place;
}

/** Headers by their lower-case names. */
export type HeaderSettings = Map<string, Setting>;

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;

export const endOfLineIn = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

/** The lines that are neither empty nor a comment, trimmed. As for Cloudflare and Netlify, only LF ends one. */
export const statementsIn = ({ name, text }: Pick<ConfigFile, 'name' | 'text'>): Setting[] =>
  text
    .split('\n')
    .map((line, index) => ({ value: line.trim(), place: { file: name, line: index + 1 } }))
    .filter(({ value }) => value !== '' && !value.startsWith('#'));

/** Adds lines at the end, after an empty one, with the file's own line endings. */
export function appended(text: string, lines: string[]): string {
  if (lines.length === 0) return text;
  const end = endOfLineIn(text);
  return (text.trim() ? text.trimEnd() + end + end : '') + lines.join(end) + end;
}

export const isSendable = (name: string, value: string): boolean =>
  /^[\w!#$%&'*+.^`|~-]+$/.test(name) && /^[\t\x20-\x7e\x80-\xff]*$/.test(value);

export class Remarks {
  readonly all: Remark[] = [];

  add(kind: Remark['kind'], place: Place, text: string): void {
    this.all.push({ kind, ...place, text });
  }

  get hasRejection(): boolean {
    return this.all.some(({ kind }) => kind === 'rejected');
  }
}
