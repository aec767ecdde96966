// _headers, which Cloudflare Pages and Netlify read almost alike.
import type { ConfigFile, Place } from '../../model/hosting.js';
import { type HeaderSettings, isSendable, type Remarks } from '../config/text.js';
import { addUnmodelled, CLOUDFLARE_LINE, cloudflareAddress, linesOf, namesHost } from './lines.js';

export type Dialect = 'cloudflare-pages' | 'netlify';

export interface HeaderRule {
  pattern: string;
  place: Place;
  set: HeaderSettings;
  /** On Cloudflare, "! Name" takes away what the host or an earlier rule has set. */
  unset: string[];
}

const CLOUDFLARE_RULES = 100;

/** Both hosts read these files as UTF-8, and Windows PowerShell's ">" writes UTF-16. */
export function isUnreadable({ name, encoding }: ConfigFile, remarks: Remarks): boolean {
  const isWide = encoding.startsWith('utf-16');
  if (isWide) remarks.add('rejected', { file: name, line: 1 }, 'it is saved as UTF-16, and the host reads UTF-8');
  return isWide;
}

function withinCloudflareLimits(rules: HeaderRule[], remarks: Remarks): HeaderRule[] {
  const filled = rules.filter(({ set, unset }) => set.size + unset.length > 0);
  // Cloudflare's parser counts a rule when the next one starts, so it takes one more than its docs say.
  const beyond = filled[CLOUDFLARE_RULES + 1];
  if (beyond) remarks.add('ignored', beyond.place, `the host takes ${CLOUDFLARE_RULES} rules, and none from here on`);
  const byPattern = new Map<string, HeaderRule>();
  for (const rule of filled.slice(0, CLOUDFLARE_RULES + 1)) {
    const replaced = byPattern.get(rule.pattern);
    if (replaced)
      remarks.add(
        'ignored',
        replaced.place,
        `the rule on line ${rule.place.line} has the same path, and replaces this one`,
      );
    byPattern.set(rule.pattern, rule);
  }
  return [...byPattern.values()].filter(({ pattern, place }) => {
    const hasTwoStars = pattern.split('*').length > 2;
    if (hasTwoStars) remarks.add('ignored', place, `${pattern} has more than one *`);
    return !hasTwoStars;
  });
}

/** Netlify puts one space after each comma of a value. */
export const withNetlifyCommas = (value: string): string =>
  value
    .split(',')
    .map((part) => part.trim())
    .join(', ');

/** The values of a name that a rule repeats are joined. */
export function setHeader({ set }: HeaderRule, name: string, value: string, place: Place): void {
  const earlier = set.get(name.toLowerCase());
  set.set(name.toLowerCase(), earlier ? { ...earlier, value: `${earlier.value}, ${value}` } : { value, place });
}

/** The hosts' parsers take names and values that HTTP has no way to send, and what becomes of those is not known. */
export function withoutUnsendable(rule: HeaderRule, remarks: Remarks): HeaderRule {
  const set: HeaderSettings = new Map();
  for (const [name, setting] of rule.set)
    if (isSendable(name, setting.value)) set.set(name, setting);
    else
      addUnmodelled(remarks, setting.place, rule.pattern, 'a header with a character that HTTP does not allow there');
  return { ...rule, set };
}

function cloudflareRule(line: string, place: Place, remarks: Remarks): HeaderRule | undefined {
  const pattern = cloudflareAddress(line, 'pattern');
  if (pattern === undefined || /^https:\/\/[^/]*:\d+\//.test(pattern)) {
    remarks.add('ignored', place, 'an address must start with https:// and have no port');
    return undefined;
  }
  if (namesHost(pattern)) addUnmodelled(remarks, place, pattern, 'a rule for one host name');
  return { pattern, place, set: new Map(), unset: [] };
}

export function readHeadersFile(file: ConfigFile | undefined, dialect: Dialect, remarks: Remarks): HeaderRule[] {
  if (!file || isUnreadable(file, remarks)) return [];
  const isCloudflare = dialect === 'cloudflare-pages';
  const rules: HeaderRule[] = [];
  let rule: HeaderRule | undefined;
  for (const { value: line, place } of linesOf(file, remarks)) {
    const [name = '', value = ''] =
      /^([^:]*):(.*)$/s
        .exec(line)
        ?.slice(1)
        .map((part) => part.trim()) ?? [];
    if (isCloudflare && line.length > CLOUDFLARE_LINE)
      remarks.add('ignored', place, `it is longer than ${CLOUDFLARE_LINE} characters`);
    else if (line.startsWith('/') || (isCloudflare && /^\S+:\/\//.test(line))) {
      rule = isCloudflare ? cloudflareRule(line, place, remarks) : { pattern: line, place, set: new Map(), unset: [] };
      if (rule) rules.push(rule);
    } else if (!rule) remarks.add('ignored', place, 'a path that starts with a slash must come first');
    else if (isCloudflare && /^! [^:]+$/.test(line)) rule.unset.push(line.slice(2).trim().toLowerCase());
    else if (!name || !value || (isCloudflare && name.includes(' ')))
      remarks.add('ignored', place, 'it is neither a path nor "Name: value"');
    else setHeader(rule, name, isCloudflare ? value : withNetlifyCommas(value), place);
  }
  return (isCloudflare ? withinCloudflareLimits(rules, remarks) : rules).map((each) =>
    withoutUnsendable(each, remarks),
  );
}
