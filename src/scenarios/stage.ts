import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readMarkup } from '../dotnet/markup.js';
import { webRootOf } from '../host/folder.js';
import { listen, type Handler } from '../host/listen.js';
import { proxyTo } from '../host/proxy.js';
import { folderHandler } from '../host/serve.js';
import { cookieHeaderFor, type Access } from '../model/access.js';
import { BootlensError } from '../model/errors.js';
import { redact, redactUrls } from '../model/redact.js';
import type { Markup } from '../model/site.js';
import { decodeText } from '../model/text.js';
import { isHttp } from '../model/url.js';
import { Client } from '../sweep/client.js';
import { Fetcher } from '../sweep/fetcher.js';
import { accessTo } from './access.js';
import { fetchPage } from './survey.js';
import type { OpenTarget, Target } from './target.js';

/** One origin that shows the old build, and after deploy() the new one. */
export interface Stage {
  before: OpenTarget;
  after: OpenTarget;
  /** Both builds come from one server, or from the same imitation of one. */
  sameServer: boolean;
  deploy(): Promise<void>;
  close(): Promise<void>;
}

interface Side {
  /** The app's own path, and its page's. */
  base: string;
  page: string;
  /** Its <base href> is an absolute path, so it works nowhere else. */
  pinned: boolean;
  handlerAt(base: string, liveSince?: Date): Promise<Handler>;
  folder?: string;
  access: Access;
  close(): Promise<void>;
}

function placeOf(markup: Markup, name: string): Pick<Side, 'base' | 'pinned'> {
  if (isHttp(markup.baseHref ?? '')) {
    throw new BootlensError(
      `The <base href> of ${name} names a host, so its files would not come through the proxy. Use --deploy, or a path such as "/".`,
    );
  }
  return { base: new URL('.', markup.baseUrl).pathname, pinned: markup.baseHref?.startsWith('/') ?? false };
}

async function sideOf(target: Target, signal: AbortSignal | undefined): Promise<Side> {
  const { settings, name } = target;
  if ('folder' in target) {
    const folder = await webRootOf(target.folder);
    const { pinned } = placeOf(
      readMarkup(decodeText(await readFile(join(folder, 'index.html'))), 'http://localhost/'),
      name,
    );
    const { base } = await folderHandler(folder, settings);
    const handlerAt = async (at: string, liveSince?: Date) =>
      (await folderHandler(folder, { ...settings, base: at }, liveSince)).handler;
    return {
      base,
      page: base,
      pinned: pinned && !settings.base,
      folder,
      handlerAt,
      access: accessTo('', settings),
      close: () => Promise.resolve(),
    };
  }
  const access = accessTo(target.url, settings);
  const client = new Client(settings, access, {}, signal);
  try {
    const { url, body } = await fetchPage(new Fetcher(client), target.url);
    const { origin, pathname, search } = new URL(url);
    const place = placeOf(readMarkup(decodeText(body), url), name);
    const session = (at: string, own?: string) =>
      [cookieHeaderFor(at, access.storageState?.cookies ?? []), own].filter(Boolean).join('; ');
    const handlerAt = (shownAt: string) =>
      Promise.resolve(
        proxyTo({ origin, base: place.base, shownAt }, (at, { headers, ...rest }) =>
          client.send(at, {
            ...rest,
            headers: { ...headers, ...(session(at, headers.cookie) && { cookie: session(at, headers.cookie) }) },
          }),
        ),
      );
    return { ...place, page: pathname + search, handlerAt, access, close: () => client.close() };
  } catch (error) {
    await client.close();
    throw error;
  }
}

/** Puts two folders or URLs behind one loopback origin. */
export async function switchedStage(old: Target, next: Target, signal: AbortSignal | undefined): Promise<Stage> {
  const open: { close(): Promise<void> }[] = [];
  const close = async () => void (await Promise.all(open.map((each) => each.close())));
  const opened = <T extends (typeof open)[number]>(each: T) => (open.push(each), each);
  try {
    const [from, to] = [opened(await sideOf(old, signal)), opened(await sideOf(next, signal))];
    const base = from.pinned || !to.pinned ? from.base : to.base;
    if (to.pinned && to.base !== base) {
      throw new BootlensError(
        `${old.name} has <base href="${from.base}"> and ${next.name} has "${to.base}". At different paths they would share no cache, and the test would prove nothing: publish both with the same base.`,
      );
    }
    let handler = await from.handlerAt(base);
    const { origin } = opened(await listen((request, response) => handler(request, response)));
    const url = origin + (from.page.startsWith(from.base) ? base + from.page.slice(from.base.length) : from.page);
    const stored = from.access.storageState?.origins
      .filter((entry) => entry.origin === from.access.origin)
      .map((entry) => ({ ...entry, origin }));
    // The proxy holds the credentials. The browser gets only what the app reads itself.
    const access: Access = {
      origin,
      headers: {},
      proxies: from.access.proxies,
      storageState: from.folder ? from.access.storageState : stored && { cookies: [], origins: stored },
    };
    const targetOf = (target: Target, { folder }: Side): OpenTarget => {
      const upstream = 'url' in target ? redactUrls(target.url) : undefined;
      return {
        name: target.name,
        settings: target.settings,
        url,
        folder,
        upstream,
        access,
        secrets: [from.access, to.access],
      };
    };
    const deploy = async () => void (handler = await to.handlerAt(base, new Date()));
    return {
      before: targetOf(old, from),
      after: targetOf(next, to),
      sameServer: !!from.folder && !!to.folder,
      deploy,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

const OUTPUT_KEPT = 8000;

/** The real origin, around a real deploy. */
export function deployedStage(target: Target, command: string, signal: AbortSignal | undefined): Stage {
  if (!('url' in target)) throw new BootlensError('--deploy needs the URL of the site that the command deploys to.');
  const access = accessTo(target.url, target.settings);
  async function deploy(): Promise<void> {
    // In a group of its own, so that an interrupt ends the shell's children too.
    const detached = process.platform !== 'win32';
    const child = spawn(command, { shell: true, detached, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-OUTPUT_KEPT)));
    const [code] = (await once(child, 'close', { signal }).catch((error: unknown) => {
      if (child.pid && child.exitCode === null) process.kill(detached ? -child.pid : child.pid);
      throw error;
    })) as [number | null];
    if (code !== 0)
      throw new BootlensError(
        `The deploy command ended with exit code ${code}. Its output:\n${redact({ text: output.trim() }, [access]).text}`,
      );
  }
  const named = (when: string) => ({ ...target, name: `${target.name} (${when})`, access });
  return { before: named('before'), after: named('after'), sameServer: true, deploy, close: () => Promise.resolve() };
}
