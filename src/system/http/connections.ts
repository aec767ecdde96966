import { X509Certificate } from 'node:crypto';
import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { Agent, buildConnector, EnvHttpProxyAgent, type Dispatcher } from 'undici';
import type { Access, Proxies, StandIn } from '../../model/access.js';
import type { Settings } from '../../model/options.js';
import { isLoopback } from '../../util/url.js';

export const notLoopback = (host: string): Error =>
  new Error(`${host} is not this machine, and only loopback is allowed`);

/** undici throws on a "%" in a proxy's password that starts no escape. */
const withEscapedLogin = (proxy: string): string => proxy.replace(/%(?![0-9a-f]{2})/gi, '%25');

/** Accepts this one certificate, whoever issued it, and no other. */
function trusting(certificate: X509Certificate): ConnectionOptions {
  return {
    ca: certificate.toString(),
    allowPartialTrustChain: true,
    checkServerIdentity: (_, { raw }) =>
      certificate.raw.equals(raw) ? undefined : new Error('its certificate is not the one that the browser accepted'),
  };
}

function agentFor({ port, certificate }: StandIn): Dispatcher {
  const connect = buildConnector(certificate ? trusting(new X509Certificate(certificate)) : {});
  return new Agent({ connect: (to, done) => connect({ ...to, hostname: '127.0.0.1', port: String(port) }, done) });
}

/** The pools of connections of one client: direct, through a proxy, or to a stand-in. */
export class Connections {
  private readonly agents = new Map<string, Dispatcher>();

  constructor(
    private readonly settings: Pick<Settings, 'insecure' | 'resolve' | 'loopbackOnly'>,
    private readonly access: Access,
  ) {}

  /** `certificate` is the base64 of the only one to accept, in place of those that Node trusts. */
  to({ origin, protocol, hostname }: URL, certificate?: string, { http2 = true } = {}): Dispatcher {
    const { standIn, proxies } = this.access;
    if (standIn?.origin === origin) return this.kept('stand-in', () => agentFor(standIn));
    if (standIn && new URL(standIn.origin).hostname === hostname && !isLoopback(hostname))
      throw new Error(`${hostname} is not asked while a folder stands in for it`);
    const viaProxy = !!(protocol === 'https:' ? proxies.https : proxies.http) && !isLoopback(hostname);
    return this.kept(`${viaProxy} ${http2} ${certificate}`, () => {
      const tls = certificate
        ? trusting(new X509Certificate(Buffer.from(certificate, 'base64')))
        : { rejectUnauthorized: !this.settings.insecure };
      return this.agent(tls, viaProxy ? proxies : undefined, http2);
    });
  }

  private kept(key: string, make: () => Dispatcher): Dispatcher {
    const agent = this.agents.get(key) ?? make();
    this.agents.set(key, agent);
    return agent;
  }

  private agent(tls: ConnectionOptions, proxies: Proxies | undefined, allowH2: boolean): Dispatcher {
    const { resolve, loopbackOnly } = this.settings;
    const resolving: LookupFunction = (name, options, done) => {
      const host = resolve?.[name] ?? name;
      if (loopbackOnly && !isLoopback(host)) done(notLoopback(name), '');
      else lookup(host, options, done);
    };
    const options = { connect: { ...(tls as object), lookup: resolving }, autoSelectFamily: true, allowH2 };
    if (!proxies) return new Agent(options);
    const usable = (proxy = '') =>
      proxy && (!loopbackOnly || isLoopback(new URL(proxy).hostname)) ? withEscapedLogin(proxy) : '';
    return new EnvHttpProxyAgent({
      ...options,
      requestTls: { ...(tls as object), allowH2 },
      proxyTunnel: false,
      httpProxy: usable(proxies.http),
      httpsProxy: usable(proxies.https),
      noProxy: proxies.bypass.join(),
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.agents.values()].map((agent) => agent.destroy()));
  }
}
