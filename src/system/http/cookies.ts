import { Cookie as JarCookie, CookieJar } from 'tough-cookie';
import type { Cookie } from '../../model/access.js';

const jars = new WeakMap<Cookie[], CookieJar>();

function jarOf(cookies: Cookie[]): CookieJar {
  // The browser has accepted these cookies already, so the jar need not vet their domains.
  const jar = new CookieJar(undefined, { rejectPublicSuffixes: false, prefixSecurity: 'unsafe-disabled' });
  for (const { name, value, domain, path, expires, secure } of cookies) {
    const cookie = new JarCookie({
      key: name,
      value,
      domain: domain.replace(/^\.|[[\]]/g, ''),
      hostOnly: !domain.startsWith('.'),
      path,
      secure,
      expires: expires < 0 ? 'Infinity' : new Date(expires * 1000),
    });
    void jar.store.putCookie(cookie);
  }
  return jar;
}

/** The Cookie header that a browser with these cookies would send to `url`. */
export function cookieHeaderFor(url: string, cookies: Cookie[]): string {
  const jar = jars.get(cookies) ?? jarOf(cookies);
  jars.set(cookies, jar);
  return jar.getCookieStringSync(url);
}
