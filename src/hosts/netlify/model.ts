import type { HeaderRule } from '../rule-files/headers-file.js';
import type { RedirectRule } from '../rule-files/redirects-file.js';
import { isHttp, withoutQuery } from '../../util/url.js';
import type { Host, HostRequest } from '../serving/host.js';
import { type Deployed, firstFileAt, isTextOrWasm, type Outcome, sender } from '../serving/deployed.js';
import { matchPattern } from '../rule-files/path-patterns.js';

const DEFAULTS = {
  server: 'Netlify',
  'cache-control': 'public, max-age=0, must-revalidate',
  'last-modified': undefined,
};

/** Netlify's docs list these among the headers that a site can't set. Basic-Auth holds passwords, and is never sent. */
const RESERVED = ['basic-auth', 'content-encoding', 'location', 'server'];

/** The roles that the app's page needs. A visitor who gets that far has one of them. */
export function netlifyRolesForPage(redirects: RedirectRule[], base: string): string[] {
  for (const { from, to, status, roles } of redirects) {
    const target = matchPattern(from, base, 'netlify')?.(to);
    if (target === undefined) continue;
    if (!roles) break;
    if (status === 200 && [base, `${base}index.html`].includes(target)) return roles;
  }
  return [];
}

export function netlifyHost(site: Deployed, headers: HeaderRule[], redirects: RedirectRule[], base = '/'): Host {
  const pageRoles = netlifyRolesForPage(redirects, base);
  const send = sender(site);
  async function find(path: string) {
    const bare = path.replace(/\/$/, '');
    return /\/(_headers|_redirects|netlify\.toml)$/.test(path)
      ? undefined
      : firstFileAt(site, [path, `${bare}.html`, `${bare}/index.html`]);
  }

  async function outcomeOf({ method, path, query, roles = pageRoles }: HostRequest): Promise<Outcome> {
    const own = await find(path);
    const missing = async (because?: Outcome['because']) => ({ status: 404, file: await find('/404.html'), because });
    let gate: Outcome['because'];
    for (const { from, to, status, force, roles: needed, place: because } of redirects) {
      const target = matchPattern(from, path, 'netlify')?.(to);
      if (target === undefined) continue;
      // A file shadows a rule that is not forced.
      const isShadowed = own && !force;
      if (needed && !needed.some((role) => roles.includes(role))) {
        if (status < 300 && !isShadowed) gate ??= because;
        continue;
      }
      if (isShadowed) {
        gate = undefined;
        break;
      }
      if (status >= 300 && status < 400)
        return { status, location: target + (target.includes('?') ? '' : query), because };
      if (isHttp(target)) return { status: 404 };
      const file = await find(withoutQuery(target));
      // A file that is missing is not the fallback's fault.
      return file ? { status, file, because: own && because } : missing(because);
    }
    // A visitor who lacks the role, and whom no later rule takes, gets 404.
    if (gate) return missing(gate);
    if (method !== 'GET' && method !== 'HEAD') return { status: 404 };
    return own ? { status: 200, file: own } : missing();
  }

  return async (request) => {
    const outcome = await outcomeOf(request);
    // Of two rules that set one header, the later wins.
    const matching = outcome.file
      ? headers.filter(({ pattern }) => matchPattern(pattern, request.path, 'netlify'))
      : [];
    const settings = new Map(matching.flatMap(({ set }) => [...set]).filter(([name]) => !RESERVED.includes(name)));
    // The host lets no browser keep a 404, whatever the rules say.
    if (outcome.status === 404) settings.delete('cache-control');
    return send(request, outcome, {
      defaults: outcome.file ? DEFAULTS : { server: DEFAULTS.server },
      settings,
      compresses: isTextOrWasm,
    });
  };
}
