import type { Answer, SweptFile } from './site.js';
import { extensionOf } from './url.js';

/** A page where something else was asked for. */
export const isStrayPage = (file: SweptFile, answer: Answer): boolean =>
  answer.body?.kind === 'html' &&
  file.kind !== 'page' &&
  !['.htm', '.xhtml', '.svg', '.xml', '.razor', '.md', '.txt'].includes(extensionOf(file.url));

/** The host has no such file: it says so, or falls back to a page. */
export const isMissing = (file: SweptFile): boolean =>
  file.answers.some(
    (answer) => answer.status === 404 || answer.status === 410 || (answer.status === 200 && isStrayPage(file, answer)),
  );

export const encodingOf = ({ headers }: Answer): string => headers['content-encoding'] ?? 'identity';
