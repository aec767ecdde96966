export function resolveUrl(reference: string, base?: string): string | null {
  const url = URL.parse(reference, base);
  if (!url) return null;
  url.hash = '';
  return url.href;
}

export const isHttp = (url: string): boolean => /^https?:\/\//i.test(url);

export const isExtensionUrl = (url: string): boolean => url.startsWith('chrome-extension://');

/** Whether a URL names a file of a site or an extension, and is no data: or blob: URL. */
export const isFileUrl = (url: string): boolean => isHttp(url) || isExtensionUrl(url);

export function originOf(url: string): string {
  const parsed = URL.parse(url);
  if (!parsed) return '';
  // Node gives every extension the origin "null".
  return isExtensionUrl(url) ? `${parsed.protocol}//${parsed.host}` : parsed.origin;
}

export const sameOrigin = (a: string, b: string): boolean => originOf(a) === originOf(b);

export const withoutQuery = (url: string): string => url.replace(/[?#].*$/s, '');

/** Decodes each run of %-escapes on its own, so that one stray "%" does not leave the others encoded. */
const decoded = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });

/** The user name and password in a URL. A "%" that starts no escape is taken as typed. */
export const loginIn = ({ username, password }: URL): { username: string; password: string } | undefined =>
  username ? { username: decoded(username), password: decoded(password) } : undefined;

/** The user name and password in a URL, as `user:password`. */
export function basicAuthIn(url: URL): string | undefined {
  const login = loginIn(url);
  return login && `${login.username}:${login.password}`;
}

/** The value of an Authorization header for `user:password`. */
export const basicAuthHeader = (login: string): string => `Basic ${Buffer.from(login).toString('base64')}`;

export function pathOf(url: string): string {
  const parsed = URL.parse(url);
  return parsed ? decoded(parsed.pathname) : url;
}

/** The last segment of a URL's path, or the whole path if it ends in a slash. */
export const fileNameOf = (url: string): string => pathOf(url).split('/').pop() || pathOf(url);

export const extensionOf = (url: string): string => /\.[^./]+$/.exec(pathOf(url))?.[0].toLowerCase() ?? '';

/** The path below `base`, or null for a URL outside it. */
export function pathBelow(base: string, url: string): string | null {
  const folder = new URL('.', base).href;
  return url.startsWith(folder) ? decoded(withoutQuery(url).slice(folder.length)) : null;
}

/** Whether `path` is `prefix` or lies below it: `/api` covers `/api/orders` and `/api?page=2`, and not `/apiary`. */
export const isAtOrBelow = (prefix: string, path: string): boolean => `${withoutQuery(path)}/`.startsWith(`${prefix}/`);

/** The URL of a file, given its path on disk below the folder that `base` serves. */
export const urlOfPath = (base: string, path: string): string =>
  new URL(`./${path.replace(/[%?#]/g, encodeURIComponent)}`, base).href;

export const isLoopback = (hostname: string): boolean => /^(localhost|127(\.\d+){3}|\[?::1\]?)$/i.test(hostname);

/** The URLs that a console line or a stack mentions, without line and column numbers. */
export function urlsIn(text: string): string[] {
  const urls = text.match(/(?:https?|chrome-extension):\/\/[^\s'"<>)/]+\/[^\s'"<>)]*/g) ?? [];
  return urls.map((url) => url.replace(/(:\d+){0,2}[.,;:]?$/, ''));
}

export const looksLikeSignIn = (url: string): boolean =>
  /log-?[io]n|sign-?in|oauth|authorize|\.auth\b|\bsso\b/i.test(withoutQuery(url));

/** The URL with each dot in its last segment replaced by a hyphen. */
export const dotless = (url: string): string => withoutQuery(url).replace(/\.(?=[^/]*$)/g, '-');

/** A route is one of the app's, so `/counter` lies below the app's base, unless it already starts with that. */
export function routeUrl(
  route: string,
  { finalUrl, document }: { finalUrl: string; document: { baseUri: string } },
): string {
  const base = new URL('.', sameOrigin(document.baseUri, finalUrl) ? document.baseUri : finalUrl);
  const whole = isHttp(route) || route.startsWith(base.pathname);
  return new URL(whole ? route : `./${route.replace(/^\/+/, '')}`, base).href;
}

/** The URL that someone means, also without its scheme, if they mean one. */
export function urlMeantBy(text: string): string | undefined {
  if (isHttp(text)) return text;
  const [, host, port] = /^([\w.-]{2,}|\[::1\])(:\d+)?(?:[/?#]|$)/.exec(text) ?? [];
  if (!host) return undefined;
  if (isLoopback(host) || /^[\d.]{7,}$/.test(host) || (port && port !== ':443')) return `http://${text}`;
  const looksLikeFile = /\.(json|html?|zip|csproj|sln|dll|client|server)$/i.test(host);
  return port || (/^[a-z0-9][a-z0-9.-]*\.[a-z]{2,}$/.test(host) && !looksLikeFile) ? `https://${text}` : undefined;
}

/** For a URL of the same origin outside `base`: the same path inside it. */
export function movedInto(base: string, url: string): string | undefined {
  if (!sameOrigin(base, url) || pathBelow(base, url) !== null) return undefined;
  return new URL(`.${new URL(url).pathname}`, base).href;
}

/** How the file at `from` has to write `to`, as a relative URL. */
export function relativeUrl(from: string, to: string): string {
  const [folders, target] = [new URL(from).pathname.split('/').slice(0, -1), new URL(to).pathname.split('/')];
  const shared = folders.findIndex((name, index) => name !== target[index]);
  return shared < 0
    ? target.slice(folders.length).join('/')
    : '../'.repeat(folders.length - shared) + target.slice(shared).join('/');
}

/** A path as a URL has it, such as `/my%20app/?x`, decoded and without its query. */
export const decodedPath = (path: string): string => pathOf(`http://localhost${path}`);
