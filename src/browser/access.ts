import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { connect } from 'node:tls';
import { RUNTIME_KEPT_KEY } from '../dotnet/boot-cache.js';
import type { Access } from '../model/access.js';
import { BootlensError, messageOf } from '../model/errors.js';
import { firstLine } from '../model/format.js';
import type { Settings } from '../model/options.js';
import { isLoopback, loginIn, originOf } from '../model/url.js';
import type { RunningBrowser } from './launch.js';
import { attempt } from './wait.js';

/** Chromium caches nothing from a site whose certificate error it merely ignores. A key that it is told to trust has no error. */
async function publicKeyHash(origin: string, { resolve, loopbackOnly }: Settings): Promise<string | undefined> {
  const { protocol, hostname, port } = new URL(origin);
  const host = resolve?.[hostname] ?? hostname.replace(/^\[|\]$/g, '');
  if (protocol !== 'https:' || (loopbackOnly && !isLoopback(host))) return undefined;
  const socket = connect({
    host,
    port: Number(port || 443),
    servername: isIP(hostname) ? undefined : hostname,
    rejectUnauthorized: false,
  });
  const connected = await attempt(5000, once(socket, 'secureConnect'));
  const key = connected && socket.getPeerX509Certificate()?.publicKey.export({ type: 'spki', format: 'der' });
  socket.on('error', () => undefined).destroy();
  return key && createHash('sha256').update(key).digest('base64');
}

export async function accessArguments({ origin, proxies }: Access, settings: Settings): Promise<string[]> {
  const key = settings.insecure ? await publicKeyHash(origin, settings) : undefined;
  const servers = (['http', 'https'] as const).flatMap((scheme) =>
    proxies[scheme] ? [`${scheme}=${originOf(proxies[scheme])}`] : [],
  );
  // In NO_PROXY a domain stands for its subdomains too.
  const bypass = proxies.bypass
    .map((host) => host.replace(/^\*?\./, ''))
    .flatMap((host) => (/^[\d.:/]+$/.test(host) ? [host] : [host, `*.${host}`]));
  return [
    ...(settings.insecure ? ['--ignore-certificate-errors'] : []),
    ...(key ? [`--ignore-certificate-errors-spki-list=${key}`] : []),
    ...(servers.length > 0 ? [`--proxy-server=${servers.join(';')}`, `--proxy-bypass-list=${bypass.join(';')}`] : []),
  ];
}

/** Playwright's own ways to add credentials switch the HTTP cache off, or send them to every origin. This does neither. */
async function addCredentials({ cdp }: RunningBrowser, { origin, headers, proxies }: Access): Promise<void> {
  const [login] = [proxies.https, proxies.http].flatMap((proxy) => (proxy && loginIn(new URL(proxy))) || []);
  if (!login && Object.keys(headers).length === 0) return;
  const challenged = new Set<string>();
  cdp.listen((event) => {
    if (event.sessionId !== undefined) return;
    if (event.method === 'Fetch.requestPaused') {
      const { requestId, request } = event.params;
      const own = Object.entries(request.headers).filter(([name]) => !(name.toLowerCase() in headers));
      const merged = [...own, ...Object.entries(headers)].map(([name, value]) => ({ name, value: String(value) }));
      void Promise.allSettled([
        cdp.send('Fetch.continueRequest', {
          requestId,
          headers: originOf(request.url) === origin ? merged : undefined,
        }),
      ]);
    } else if (event.method === 'Fetch.authRequired') {
      const { requestId, authChallenge } = event.params;
      const authChallengeResponse =
        login && authChallenge.source === 'Proxy' && !challenged.has(requestId)
          ? ({
              response: 'ProvideCredentials',
              ...login,
            } as const)
          : ({ response: 'CancelAuth' } as const);
      challenged.add(requestId);
      void Promise.allSettled([cdp.send('Fetch.continueWithAuth', { requestId, authChallengeResponse })]);
    }
  });
  await cdp.send('Fetch.enable', {
    patterns: [{ urlPattern: login ? '*' : `${origin}/*` }],
    handleAuthRequests: !!login,
  });
}

/** Carries over a session, and nothing that would warm a cache. */
async function restoreSession({ context }: RunningBrowser, { storageState }: Access): Promise<void> {
  if (!storageState) return;
  const origins = storageState.origins.map((stored) => ({
    ...stored,
    localStorage: stored.localStorage.filter(({ name }) => !name.startsWith(RUNTIME_KEPT_KEY)),
  }));
  await context.setStorageState({ cookies: storageState.cookies, origins }).catch((error: unknown) => {
    throw new BootlensError(`The browser refused the storage state: ${firstLine(messageOf(error))}`);
  });
}

export async function grantAccess(browser: RunningBrowser, access: Access): Promise<void> {
  await restoreSession(browser, access);
  await addCredentials(browser, access);
}
