import { unique } from '../../util/lists.js';
import { isUnmistakable, SHORTEST_COOKIE } from './given-secrets.js';

export const REDACTED = 'REDACTED';

/** A clipped text that ends in fewer characters of a secret does so by chance. */
const SHORTEST_HEAD = 4;
const ADDRESS_IN_TEXT = /(\bhttps?:\/\/[^\s'"<>]+)/;
const ADDRESS_PARTS = /^([a-z]+:\/\/[^/?#]*)?([^?#]*)(.*)$/is;
/** The build has named what lies below these folders, before it could know a secret, and rules read those names. */
const BUILT_FILES = /((?:^|\/)_(?:framework|content)\/.*)/s;
/** Rules tell a request's purpose from these parts of its path. */
const TELLING_SEGMENT = /^(_\w+|api|\.?auth|authentication|authorize|account|identity|login|signin|error)$/i;

/** A secret as a URL, a form and JSON spell it. */
function spellingsOf(secret: string): string[] {
  const whole = secret.toWellFormed();
  const inForm = new URLSearchParams({ '': whole }).toString().slice(1);
  return [secret, encodeURIComponent(whole), encodeURI(whole), inForm, JSON.stringify(secret).slice(1, -1)];
}

const longestFirst = (secrets: string[]): string[] =>
  unique(secrets.flatMap(spellingsOf)).sort((a, b) => b.length - a.length);

/** A short word or number is part of many longer ones, so it counts only where it stands alone. */
function without(text: string, secret: string): string {
  if (secret.length >= SHORTEST_COOKIE || isUnmistakable(secret)) return text.replaceAll(secret, REDACTED);
  return text.replaceAll(secret, (_, at: number) => {
    const before = text.slice(Math.max(0, at - 3), at).replace(/%[\da-f]{2}$/i, ' ');
    return /[a-z\d]/i.test(before.slice(-1) + text.charAt(at + secret.length)) ? secret : REDACTED;
  });
}

/** Where `text` ends in the first part of `secret`, or its length if it does not. */
function startOfClipped(text: string, secret: string): number {
  const head = secret.slice(0, SHORTEST_HEAD);
  let at = head.length < SHORTEST_HEAD ? -1 : text.indexOf(head, text.length - secret.length);
  while (at >= 0 && !secret.startsWith(text.slice(at))) at = text.indexOf(head, at + 1);
  return at < 0 ? text.length : at;
}

/** Messages and excerpts are clipped as they are gathered, which can leave most of a token before the ellipsis. */
function withoutClipped(text: string, secrets: string[]): string {
  const parts = text.split('…');
  const cleaned = parts.slice(0, -1).map((part) => {
    const at = secrets.reduce((first, secret) => Math.min(first, startOfClipped(part, secret)), part.length);
    return at < part.length ? part.slice(0, at) + REDACTED : part;
  });
  return [...cleaned, parts.at(-1)].join('…');
}

/** Hides secrets in each kind of string. An address is masked alike wherever it stands, so that rules still match it up. */
export class Masks {
  private readonly all: string[];
  private readonly anywhere: string[];
  private readonly inPaths: string[];
  private readonly unmistakable: string[];

  /** `given` are the user's own values. `seen` are cookies and the like, which may be any word of the site's. */
  constructor(
    given: string[],
    seen: string[],
    private readonly ownSegments: string[],
  ) {
    this.all = longestFirst([...given, ...seen]);
    this.anywhere = this.all.filter((secret) => isUnmistakable(secret) || /[\s'"<>]|:\/\//.test(secret));
    this.inPaths = longestFirst(given);
    this.unmistakable = longestFirst(given.filter(isUnmistakable));
  }

  private path(path: string): string {
    const [own = '', built = ''] = path.split(BUILT_FILES);
    const masked = this.inPaths.reduce((rest, secret) => {
      if (!rest.includes(secret)) return rest;
      if (isUnmistakable(secret) || /[^/]\/[^/]/.test(secret)) return without(rest, secret);
      const isKept = (segment: string) =>
        TELLING_SEGMENT.test(segment) ||
        this.ownSegments.includes(segment) ||
        // A word may be a file's name or type by chance.
        (segment !== secret && segment.includes('.') && /^[a-z.]+$/i.test(secret));
      return rest.replace(/[^/]+/g, (segment) => (isKept(segment) ? segment : without(segment, secret)));
    }, own);
    return masked + built;
  }

  /** A URL or a path. Its origin stays, since rules tell sites apart by it. */
  address(address: string): string {
    const [, origin = '', path = '', query = ''] = ADDRESS_PARTS.exec(address) ?? [];
    return origin + this.path(path) + this.all.reduce(without, query);
  }

  private aroundAddresses(text: string, secrets: string[]): string {
    return text
      .split(ADDRESS_IN_TEXT)
      .map((part, index) => (index % 2 === 1 ? this.address(part) : secrets.reduce(without, part)))
      .join('');
  }

  /** What a page or a program has said. */
  text(text: string): string {
    return this.aroundAddresses(this.anywhere.reduce(without, withoutClipped(text, this.all)), this.all);
  }

  /** A header that rules do not read word by word. */
  header(value: string): string {
    if (this.all.includes(value)) return REDACTED;
    return this.all.filter((secret) => secret.length >= SHORTEST_COOKIE).reduce(without, this.field(value));
  }

  /** Any other field, which may hold one of bootlens's own words. */
  field(value: string): string {
    return this.aroundAddresses(value, BUILT_FILES.test(value) ? [] : this.unmistakable);
  }
}
