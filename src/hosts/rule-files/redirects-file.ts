// _redirects, which Cloudflare Pages and Netlify read in two dialects.
import type { ConfigFile, Place } from '../../model/hosting.js';
import type { Remarks, Setting } from '../config/text.js';
import { type Dialect, isUnreadable } from './headers-file.js';
import { addUnmodelled, CLOUDFLARE_LINE, cloudflareAddress, linesOf, namesHost } from './lines.js';

export interface RedirectRule {
  from: string;
  to: string;
  status: number;
  /** The rule holds even where a file has that path. */
  force: boolean;
  /** On Netlify, the rule holds only for a visitor who has one of these. */
  roles?: string[];
  place: Place;
}

const CLOUDFLARE_STATUSES = [200, 301, 302, 303, 307, 308];
const CLOUDFLARE_STATIC_RULES = 2000;
const CLOUDFLARE_DYNAMIC_RULES = 100;

const wordsOf = (line: string, comment: RegExp): string[] => line.replace(comment, '').trimEnd().split(/\s+/);
const rooted = (from: string): string => (from.startsWith('/') || namesHost(from) ? from : `/${from}`);

/** Why Cloudflare drops a rule whose line is well formed. */
function cloudflareFault({ from, to, status }: RedirectRule, taken: Set<string>): string | undefined {
  if (!to) return 'the target must start with a slash or https://';
  if (!CLOUDFLARE_STATUSES.includes(status)) return `the status must be one of ${CLOUDFLARE_STATUSES.join(', ')}`;
  if (/\/\*?$/.test(from) && !namesHost(to) && /\/index(.html)?$/.test(to))
    return 'the host takes it for a loop. Without a 404.html, it falls back to /index.html by itself';
  if (taken.has(from)) return 'an earlier line has the same path';
  // The host counts the path as taken even if it then drops the rule as a proxy.
  taken.add(from);
  return status === 200 && namesHost(to) ? 'a rewrite can only lead to a path of the site' : undefined;
}

function cloudflareRules(lines: Setting[], remarks: Remarks): RedirectRule[] {
  const rules: RedirectRule[] = [];
  const taken = new Set<string>();
  const counts = { static: 0, dynamic: 0 };
  function faultOf({ value, place }: Setting): string | undefined {
    if (value.length > CLOUDFLARE_LINE) return `it is longer than ${CLOUDFLARE_LINE} characters`;
    // For Cloudflare, a comment that holds a CR is none.
    const [first = '', target, status = '302', ...more] = wordsOf(value, /\s#[^\r]*$/);
    if (target === undefined || more.length > 0) return 'it must be a path, a target and at most a status';
    if (/^https:\/{2,}[^/]/.test(first)) return 'the path must not name a host';
    const from = cloudflareAddress(first.startsWith('/') ? first : `/${first}`, 'pattern') ?? first;
    if (counts.dynamic > 0 || /\*|:[A-Za-z]/.test(from)) {
      if (++counts.dynamic > CLOUDFLARE_DYNAMIC_RULES)
        return `the host takes ${CLOUDFLARE_DYNAMIC_RULES} rules from the first one with a * on`;
    } else if (++counts.static > CLOUDFLARE_STATIC_RULES)
      return `the host takes ${CLOUDFLARE_STATIC_RULES} rules without a *`;
    const rule = { from, to: cloudflareAddress(target, 'target') ?? '', status: Number(status), force: true, place };
    const fault = cloudflareFault(rule, taken);
    if (!fault) rules.push(rule);
    return fault;
  }
  for (const line of lines) {
    const fault = faultOf(line);
    if (fault) remarks.add('ignored', line.place, fault);
  }
  return rules;
}

/** Whether bootlens acts on a rule of Netlify's. `conditions` are those on the query, a cookie, the country or the language. */
export function isModelled({ from, to, status, place }: RedirectRule, conditions: string[], remarks: Remarks): boolean {
  const reason = [
    conditions.length > 0 && `a rule with a condition (${conditions.join(', ')})`,
    namesHost(from) && 'a rule for one host name',
    (status < 200 || status > 599) && `a rule with the status ${status}`,
  ].find(Boolean);
  if (reason) addUnmodelled(remarks, place, from, reason);
  else if (status === 200 && namesHost(to))
    addUnmodelled(remarks, place, from, 'a proxy to another host, which gives 404 here; use --proxy-path');
  return !reason;
}

/** A rule of Netlify's as either of its files states it. */
export interface WrittenRedirect {
  from: string;
  to: string | undefined;
  status: string | undefined;
  force: boolean;
  /** The names of the query's parameters that it asks for. */
  query: string[];
  conditions: Record<string, unknown>;
  place: Place;
}

function rolesIn(value: unknown): string[] | undefined {
  if (typeof value === 'string') return value.split(',').map((role) => role.trim());
  return Array.isArray(value) && value.length > 0 && value.every((role) => typeof role === 'string')
    ? value
    : undefined;
}

/** The rule, if Netlify takes it and bootlens acts on it. */
export function netlifyRule(written: WrittenRedirect, remarks: Remarks): RedirectRule[] {
  const { from, force, query, conditions, place } = written;
  const dropped = (fault: string): RedirectRule[] => {
    remarks.add('ignored', place, fault);
    return [];
  };
  const status = Number.parseInt(written.status ?? '301');
  if (Number.isNaN(status)) return dropped('the status must be a number, and come before any condition');
  // A rule that only lets visitors through to the files needs no target.
  const passesThrough = from.endsWith('/*') && status >= 200 && status < 300;
  const to = written.to ?? (passesThrough ? `${from.slice(0, -1)}:splat` : undefined);
  if (to === undefined) return dropped('it needs a target, unless its path ends in /* and its status is 200');
  if (namesHost(from) && !URL.canParse(from)) return dropped(`${from} is no valid address`);
  if ((namesHost(from) ? new URL(from).pathname : from).startsWith('/.netlify'))
    return dropped('the paths that start with /.netlify belong to the host');
  const roles = rolesIn(conditions.role ?? conditions.Role);
  // Netlify drops these three where they have no value.
  const others = Object.keys(conditions)
    .filter((name) => conditions[name] !== undefined || !/^([Rr]ole|[Cc]ountry|[Ll]anguage)$/.test(name))
    .filter((name) => !roles || !/^[Rr]ole$/.test(name));
  const rule = { from: rooted(from), to, status, force, ...(roles && { roles }), place };
  return isModelled(rule, [...query, ...others], remarks) ? [rule] : [];
}

/** A line is a path, the query's parameters, a target, a status and conditions, in that order. */
function netlifyLine({ value, place }: Setting, remarks: Remarks): RedirectRule[] {
  const [from = '', ...words] = wordsOf(value, /\s#.*/s);
  const hasTarget = Number.isNaN(Number.parseInt(words[0] ?? ''));
  const at = hasTarget ? words.findIndex((word) => word.startsWith('/') || namesHost(word)) : -1;
  if (hasTarget && at < 0) {
    remarks.add('ignored', place, 'the target must start with a slash, http: or https:');
    return [];
  }
  const pairsIn = (some: string[]): Record<string, string | undefined> =>
    Object.fromEntries(some.map((word) => word.split('=')).map(([name = '', text]) => [name, text]));
  const [status, ...rest] = words.slice(at + 1);
  // A signature is sent along by a proxy, and is no condition.
  const conditions = pairsIn(rest.filter((word) => !/^(Sign|signed)(=|$)/.test(word)));
  const query = Object.keys(pairsIn(words.slice(0, Math.max(at, 0))));
  return netlifyRule(
    { from, to: words[at], status, force: !!status?.endsWith('!'), query, conditions, place },
    remarks,
  );
}

export function readRedirectsFile(file: ConfigFile | undefined, dialect: Dialect, remarks: Remarks): RedirectRule[] {
  if (!file || isUnreadable(file, remarks)) return [];
  const lines = linesOf(file, remarks);
  return dialect === 'netlify' ? lines.flatMap((line) => netlifyLine(line, remarks)) : cloudflareRules(lines, remarks);
}
