import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { bypassedHosts } from '../../system/http/proxies.js';
import type { Access, Proxies } from '../../model/access.js';
import { limits } from '../../model/limits.js';
import type { Settings } from '../../model/options.js';
import { startTree, type ProcessTree } from '../../system/processes/process-tree.js';
import { BootlensError, messageOf } from '../../util/errors.js';
import { firstLine } from '../../util/format.js';
import { within } from '../../util/wait.js';
import { lackOfRoom } from '../../system/profile-folder.js';
import { Bidi } from './bidi.js';
import { EVENT_NAMES } from './events.js';

export interface RunningFirefox {
  bidi: Bidi;
  version: string;
  userAgent: string;
  close(): Promise<void>;
}

const START_MS = 60_000;

const sessionSchema = z.object({ capabilities: z.object({ browserVersion: z.string(), userAgent: z.string() }) });
const addressSchema = z.object({ ws_port: z.number() });

/** Firefox never sends loopback requests to a proxy. So one that refuses everything keeps it on this machine. */
async function startFence(): Promise<{ url: string; close(): void }> {
  const server = createServer((socket) => socket.resetAndDestroy()).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => void server.close() };
}

function proxyCapability(proxies: Proxies): object | undefined {
  const [httpProxy, sslProxy] = [proxies.http, proxies.https].map((url) => url && new URL(url).host);
  return (httpProxy ?? sslProxy)
    ? { proxyType: 'manual', httpProxy, sslProxy, noProxy: bypassedHosts(proxies) }
    : undefined;
}

function preferencesOf({ locale = 'en-US' }: Settings): string {
  const preferences = {
    'intl.accept_languages': locale,
    // These would let a request pass the proxy, go out twice, or go to an https address in its place.
    'network.proxy.failover_direct': false,
    'network.proxy.allow_bypass': false,
    'network.trr.mode': 5,
    'network.http.rcwn.enabled': false,
    'dom.security.https_first': false,
    // These would make requests, or use processor time, beside the visit.
    'browser.chrome.site_icons': false,
    'browser.newtabpage.enabled': false,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
    'network.dns.disablePrefetch': true,
    // A company's own certificate authority is in the system's store, where Chrome and Edge find it too.
    'security.enterprise_roots.enabled': true,
  };
  return Object.entries(preferences)
    .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`)
    .join('');
}

async function portOf(profile: string, tree: ProcessTree): Promise<number> {
  for (const deadline = performance.now() + START_MS; performance.now() < deadline; await sleep(50)) {
    if (tree.exitCode !== undefined) throw new Error(tree.lines.at(-1)?.text ?? `exit code ${tree.exitCode}`);
    const address = await readFile(join(profile, 'WebDriverBiDiServer.json'), 'utf8')
      .then((text) => addressSchema.parse(JSON.parse(text)))
      .catch(() => undefined);
    if (address) return address.ws_port;
  }
  throw new Error('it opened no port for WebDriver BiDi');
}

export async function launchFirefox(
  path: string,
  profile: string,
  settings: Settings,
  access: Access,
): Promise<RunningFirefox> {
  await writeFile(join(profile, 'user.js'), preferencesOf(settings));
  const fence = settings.loopbackOnly ? await startFence() : undefined;
  // On Windows the program is a launcher, which would exit at once.
  const stay = process.platform === 'win32' ? ['--wait-for-browser'] : [];
  const tree = startTree({
    run: [
      path,
      ...stay,
      '--headless',
      '--no-remote',
      '--profile',
      profile,
      '--remote-debugging-port',
      '0',
      'about:blank',
    ],
    cwd: process.cwd(),
    env: { TMPDIR: profile, MOZ_CRASHREPORTER_DISABLE: '1', MOZ_HEADLESS_WIDTH: '1280', MOZ_HEADLESS_HEIGHT: '800' },
  });
  const close = () => tree.stop().finally(() => fence?.close());
  try {
    const bidi = await Bidi.connect(`ws://127.0.0.1:${await portOf(profile, tree)}/session`);
    const alwaysMatch = {
      acceptInsecureCerts: !!settings.insecure,
      unhandledPromptBehavior: { default: 'dismiss' },
      proxy: proxyCapability(fence ? { http: fence.url, https: fence.url, bypass: [] } : access.proxies),
    };
    const { capabilities } = sessionSchema.parse(
      await within(START_MS, bidi.send('session.new', { capabilities: { alwaysMatch } })),
    );
    await bidi.send('session.subscribe', { events: EVENT_NAMES });
    await bidi
      .send('network.addDataCollector', { dataTypes: ['response'], maxEncodedDataSize: limits.manifestBytes })
      .catch(() => {
        throw new Error(`version ${capabilities.browserVersion} can't hand over the files that a page loads`);
      });
    return { bidi, version: `Firefox/${capabilities.browserVersion}`, userAgent: capabilities.userAgent, close };
  } catch (error) {
    await close();
    throw new BootlensError(
      (await lackOfRoom()) ??
        `The Firefox at ${path} did not start (${firstLine(messageOf(error))}). Update it, or give --browser the path of another.`,
    );
  }
}
