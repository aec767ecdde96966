import { readMarkup } from '../dotnet/markup.js';
import { basePathOf, pageIn, webRootOf } from '../host/folder.js';
import type { Handler } from '../host/listen.js';
import { proxyTo } from '../host/proxy.js';
import { folderHandler } from '../host/serve.js';
import { originNamedBy } from '../host/stand-in.js';
import { cookieHeaderFor, type Access, type Identity } from '../model/access.js';
import { BootlensError, isCertificateError } from '../model/errors.js';
import type { Markup } from '../model/site.js';
import { decodeText } from '../model/text.js';
import type { LoadedText } from '../model/visit.js';
import { Client } from '../sweep/client.js';
import { Fetcher } from '../sweep/fetcher.js';
import { accessTo } from './access.js';
import type { RunBuilder } from './run-builder.js';
import { fetchPage } from './survey.js';
import type { OpenTarget, Target } from './target.js';

/** One build of an upgrade, a folder or a URL, as something that another origin can show. */
export interface Side {
  /** The app's own path, and its page's. */
  base: string;
  page: string;
  /** Its <base href> is an absolute path, so it works nowhere else. */
  pinned: boolean;
  /** Its <base href> names this host too. */
  namedOrigin: string | undefined;
  handlerAt(base: string, liveSince?: Date): Promise<Handler>;
  folder?: string;
  access: Access;
  close(): Promise<void>;
}

function placeOf(markup: Markup): Pick<Side, 'base' | 'pinned' | 'namedOrigin'> {
  const namedOrigin = originNamedBy(markup);
  const pinned = namedOrigin !== undefined || (markup.baseHref?.startsWith('/') ?? false);
  return { base: new URL('.', markup.baseUrl).pathname, pinned, namedOrigin };
}

/** The page, and a client that can fetch it. Where Node does not trust the certificate, a browser is asked whether it does. */
async function reach(
  run: RunBuilder,
  target: OpenTarget,
  identity?: Identity,
): Promise<{ client: Client; page: LoadedText }> {
  const { url, settings, access } = target;
  const { signal } = run.controls;
  const client = new Client(settings, access, identity, signal);
  try {
    return { client, page: await fetchPage(new Fetcher(client), url) };
  } catch (error) {
    await client.close();
    if (identity || !isCertificateError(error)) throw error;
    const { certificates } = await run.withVisitor(target, async (visitor) => {
      await visitor.visit({ url, kind: 'cold', timed: true, signal });
      return visitor.identity();
    });
    return reach(run, target, { certificates });
  }
}

async function folderSide({ folder: given, settings }: Target & { folder: string }): Promise<Side> {
  const folder = await webRootOf(given);
  const { pinned, namedOrigin } = placeOf(await pageIn(folder));
  const base = await basePathOf(folder, settings.base);
  return {
    base,
    page: base,
    pinned: pinned && !settings.base,
    namedOrigin,
    folder,
    handlerAt: (at, liveSince) => folderHandler(folder, at, settings.host, liveSince),
    access: accessTo('', settings),
    close: () => Promise.resolve(),
  };
}

async function urlSide(run: RunBuilder, target: Target & { url: string }): Promise<Side> {
  const access = accessTo(target.url, target.settings);
  const { client, page } = await reach(run, { ...target, access });
  const { origin, pathname, search } = new URL(page.url);
  const place = placeOf(readMarkup(decodeText(page.body), page.url));
  if (place.namedOrigin !== undefined && place.namedOrigin !== origin) {
    await client.close();
    throw new BootlensError(
      `The <base href> of ${target.name} names another host, so its files would not come through the proxy. Use --deploy.`,
    );
  }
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
}

export const sideOf = (run: RunBuilder, target: Target): Promise<Side> =>
  'folder' in target ? folderSide(target) : urlSide(run, target);
