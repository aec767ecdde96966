import { readMarkup } from '../dotnet/markup.js';
import { basePathOf, pageIn, webRootOf } from '../host/folder.js';
import type { Handler } from '../host/listen.js';
import { proxyTo } from '../host/proxy.js';
import { folderHandler } from '../host/serve.js';
import { cookieHeaderFor, type Access } from '../model/access.js';
import { BootlensError } from '../model/errors.js';
import type { Markup } from '../model/site.js';
import { decodeText } from '../model/text.js';
import { isHttp } from '../model/url.js';
import { Client } from '../sweep/client.js';
import { Fetcher } from '../sweep/fetcher.js';
import { accessTo } from './access.js';
import { fetchPage } from './survey.js';
import type { Target } from './target.js';

/** One build of an upgrade, a folder or a URL, as something that another origin can show. */
export interface Side {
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

async function folderSide({ folder: given, settings, name }: Target & { folder: string }): Promise<Side> {
  const folder = await webRootOf(given);
  const { pinned } = placeOf(await pageIn(folder), name);
  const base = await basePathOf(folder, settings.base);
  return {
    base,
    page: base,
    pinned: pinned && !settings.base,
    folder,
    handlerAt: (at, liveSince) => folderHandler(folder, at, settings.host, liveSince),
    access: accessTo('', settings),
    close: () => Promise.resolve(),
  };
}

async function urlSide(target: Target & { url: string }, signal: AbortSignal | undefined): Promise<Side> {
  const { settings, name } = target;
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

export const sideOf = (target: Target, signal: AbortSignal | undefined): Promise<Side> =>
  'folder' in target ? folderSide(target) : urlSide(target, signal);
