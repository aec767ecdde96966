import { escapeRegExp } from '../config/layout.js';
import type { Dialect } from './headers-file.js';
import { decodedPath } from '../../util/url.js';

/**
 * Matches a path against a pattern of _headers or _redirects. On a match it gives the function that fills in `:splat` and
 * the named placeholders. Netlify ignores capitals and a last slash, and Cloudflare does not.
 */
export function matchPattern(pattern: string, path: string, dialect: Dialect): ((text: string) => string) | undefined {
  const isLoose = dialect === 'netlify';
  const decoded = pattern.startsWith('/') ? decodedPath(pattern) : pattern;
  const names: string[] = [];
  const source = escapeRegExp(isLoose ? decoded.replace(/\/$/, '') : decoded).replace(
    /(\/(?=\\\*$))?\\\*|:([A-Za-z]\w*)/g,
    (_, slash?: string, name?: string) => {
      names.push(name ?? 'splat');
      if (name) return '([^/]+)';
      return slash && isLoose ? '(?:/(.*))?' : `${slash ?? ''}(.*)`;
    },
  );
  const values: (string | undefined)[] | undefined = new RegExp(`^${source}${isLoose ? '/?' : ''}$`, isLoose ? 'i' : '')
    .exec(path)
    ?.slice(1);
  return (
    values &&
    ((text) => names.reduce((filled, name, index) => filled.replaceAll(`:${name}`, () => values[index] ?? ''), text))
  );
}
