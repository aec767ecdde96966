import { createHash, type X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type Socket } from 'node:net';
import { connect } from 'node:tls';
import { bypassedHosts } from '../../system/http/proxies.js';
import type { Access, Proxies } from '../../model/access.js';
import type { Settings } from '../../model/options.js';
import { basicAuthHeader, basicAuthIn, isLoopback } from '../../util/url.js';
import { attempt } from '../../util/wait.js';

const WAIT_MS = 5000;

function proxyFor(hostname: string, proxies: Proxies): URL | undefined {
  const direct = isLoopback(hostname) || bypassedHosts(proxies).some((host) => `.${hostname}`.endsWith(`.${host}`));
  return proxies.https && !direct ? new URL(proxies.https) : undefined;
}

async function tunnel(proxy: URL, destination: string): Promise<Socket | undefined> {
  const login = basicAuthIn(proxy);
  const asking = (proxy.protocol === 'https:' ? httpsRequest : httpRequest)(proxy.origin, {
    method: 'CONNECT',
    path: destination,
    headers: {
      host: destination,
      ...(login && { 'proxy-authorization': basicAuthHeader(login) }),
    },
  });
  asking.on('error', () => undefined).end();
  const [, socket] = ((await attempt(WAIT_MS, once(asking, 'connect'))) ?? []) as [unknown?, Socket?];
  if (!socket) asking.destroy();
  return socket;
}

/** The form in which Chromium is told to trust a key. */
export const keyHashOf = ({ publicKey }: X509Certificate): string =>
  createHash('sha256')
    .update(publicKey.export({ type: 'spki', format: 'der' }))
    .digest('base64');

/** Chromium caches nothing from a site whose certificate error it merely ignores. A key that it is told to trust has no error. */
export async function publicKeyHash(
  { origin, proxies }: Access,
  { resolve, loopbackOnly }: Settings,
): Promise<string | undefined> {
  const { protocol, hostname, port: stated } = new URL(origin);
  const [host, port] = [resolve?.[hostname] ?? hostname.replace(/^\[|\]$/g, ''), Number(stated || 443)];
  const proxy = proxyFor(hostname, proxies);
  if (protocol !== 'https:' || (loopbackOnly && !isLoopback(proxy?.hostname ?? host))) return undefined;
  const through = proxy && (await tunnel(proxy, `${hostname}:${port}`));
  if (proxy && !through) return undefined;
  const socket = connect({
    host,
    port,
    socket: through,
    servername: isIP(hostname) ? undefined : hostname,
    rejectUnauthorized: false,
  });
  const connected = await attempt(WAIT_MS, once(socket, 'secureConnect'));
  const certificate = connected && socket.getPeerX509Certificate();
  socket.on('error', () => undefined).destroy();
  return certificate && keyHashOf(certificate);
}
