import { pathOf, withoutQuery } from '../../util/url.js';
import type { Policy } from '../options.js';

const escaped = (text: string): string => text.replace(/[.+?^${}()|[\]\\]/g, '\\$&');

/** A pattern matches a whole URL, or its end from any slash: `*.map`, `/css/old.css`, `https://fonts.example/*`. */
function matcherFor(pattern: string): (url: string) => boolean {
  const expression = new RegExp(`(^|/)${pattern.replace(/^\//, '').split(/\*+/).map(escaped).join('.*')}$`);
  return (url) => [url, withoutQuery(url), pathOf(url)].some((form) => expression.test(form));
}

export function ignoreTest({ ignore = [] }: Policy, rule = ''): (url: string) => boolean {
  const entries = ignore.map((entry) => (typeof entry === 'string' ? { url: entry, rules: undefined } : entry));
  const matchers = entries.filter((entry) => entry.rules?.includes(rule) ?? true).map(({ url }) => matcherFor(url));
  return (url) => matchers.some((matches) => matches(url));
}
