import { readFile } from 'node:fs/promises';
import { testsLoopback } from '../../dotnet/markup.js';
import type { StandIn } from '../../model/access.js';
import { MADE_UP_ORIGIN } from '../../model/names.js';
import type { Markup } from '../../model/site.js';
import { isHttp, originOf, resolveUrl, withoutQuery } from '../../util/url.js';
import { fileIn, pageIn } from './folder.js';
import { listen, type Handler, type SocketHandler } from './listen.js';

/** The origin in a `<base href>` that names a host. Without a scheme, it is taken for https. */
export function originNamedBy({ baseHref }: Markup): string | undefined {
  const written = baseHref?.trim() ?? '';
  const url = /^(https?:)?[/\\]{2}/i.test(written) ? resolveUrl(written, 'https://localhost/') : null;
  return url && isHttp(url) ? originOf(url) : undefined;
}

/**
 * The origin under which a folder has to be visited, if a loopback address will not do. Many pages take such an address
 * for a developer's machine, and there set the base to "/". That matters only where the site lives below a path.
 */
export async function originFor(root: string, base: string, chosen?: string): Promise<string | undefined> {
  if (chosen !== undefined) return originOf(chosen);
  const page = await pageIn(root);
  const named = originNamedBy(page);
  if (named !== undefined || base === '/') return named;
  const own = page.references.filter(
    ({ role, written }) => role === 'script' && !/^(https?:|\/\/)|_(framework|content)\//.test(written),
  );
  const texts = await Promise.all(
    own.map(async ({ written }) => {
      const file = await fileIn(root, withoutQuery(written).replace(base, '').replace(/^\.\//, ''));
      return file ? readFile(file.path, 'utf8') : '';
    }),
  );
  const setsBase = (text: string) => testsLoopback(text) && /['"`<]base\b/.test(text);
  return page.testsLoopback || texts.some(setsBase) ? MADE_UP_ORIGIN : undefined;
}

/**
 * Answers on loopback in place of `origin`. The browser and the sweep are sent here whenever they ask for that origin,
 * so the files stay as they were published, hashes included, and the real host hears nothing.
 */
export async function listenAs(
  origin: string,
  handler: Handler,
  onSocket?: SocketHandler,
): Promise<{ standIn: StandIn; close(): Promise<void> }> {
  const tls = origin.startsWith('https:') ? await (await import('./self-signed.js')).selfSigned() : undefined;
  const server = await listen(handler, 0, tls, onSocket);
  return { standIn: { origin, port: server.port, certificate: tls?.cert }, close: () => server.close() };
}

export const noteOnOrigin = (origin: string | undefined): string[] =>
  origin === MADE_UP_ORIGIN
    ? [`The page behaves otherwise on a loopback address, so the folder was visited under the made-up name ${origin}.`]
    : [];
