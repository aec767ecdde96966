// A small XML tree that knows where each element stands in the text, so that a file can be edited without being reformatted.
import { SaxesParser } from 'saxes';
import type { Place } from '../../model/hosting.js';
import { endOfLineIn, lineAt } from '../config/text.js';

export const WEB_CONFIG = 'web.config';

export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  place: Place;
  /** The offsets of its first character, of the end of its start tag, and of its end. */
  start: number;
  opened: number;
  end: number;
}

export class XmlError extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** The document, whose one child is the root element. */
export function parseXml(text: string): Element {
  const elementAt = (name: string, attributes: Element['attributes'], start: number, opened: number): Element => ({
    name,
    attributes,
    children: [],
    place: { file: WEB_CONFIG, line: lineAt(text, start) },
    start,
    opened,
    end: text.length,
  });
  const document = elementAt('', {}, 0, 0);
  const open = [document];
  const parser = new SaxesParser();
  parser.on('error', ({ message }) => {
    throw new XmlError(message.replace(/^\d+:\d+: |\.$/g, ''), parser.line);
  });
  parser.on('opentag', ({ name, attributes }) => {
    const element = elementAt(name, attributes, text.lastIndexOf('<', parser.position - 1), parser.position);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => Object.assign(open.pop() ?? {}, { end: parser.position }));
  parser.write(text).close();
  return document;
}

/** All elements at a path of names below `parent`. */
export const elementsAt = (parent: Element | undefined, ...names: string[]): Element[] =>
  names.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)),
    parent ? [parent] : [],
  );

export const isTrue = (value: string | undefined): boolean => value?.toLowerCase() === 'true';
export const isFalse = (value: string | undefined): boolean => value?.toLowerCase() === 'false';

const indentAt = (text: string, offset: number): string => /[ \t]*$/.exec(text.slice(0, offset))?.[0] ?? '';

/** Adds lines as children of an element: before `next` and the comments above it, or else last. */
export function withChildren(
  text: string,
  { name, start, opened, end, children }: Element,
  lines: string[],
  next?: Element,
): string {
  const [eol, outer] = [endOfLineIn(text), indentAt(text, start)];
  const inner = children[0] ? indentAt(text, children[0].start) : `${outer}  `;
  const added = lines.map((line) => eol + inner + line).join('');
  if (next) {
    const at = children[children.indexOf(next) - 1]?.end ?? opened;
    return text.slice(0, at) + added + text.slice(at);
  }
  const head =
    opened === end
      ? text.slice(0, end).replace(/\s*\/>$/, '>')
      : text.slice(0, text.lastIndexOf('</', end - 1)).trimEnd();
  return `${head}${added}${eol}${outer}</${name}>${text.slice(end)}`;
}
