import { z } from 'zod';
import { isVirtualOrigin, isWebViewScript, WHEN_ELEVATED } from '../../dotnet/web-view.js';
import { TargetError } from '../../util/errors.js';
import { clip } from '../../util/format.js';
import { withoutQuery } from '../../util/url.js';
import { attempt } from '../../util/wait.js';
import { Cdp } from '../chromium/cdp.js';

const ANSWER_MS = 5000;

const listSchema = z.array(z.object({ id: z.string(), type: z.string(), url: z.string(), title: z.string() }));
export type ListedPage = z.infer<typeof listSchema>[number];

const HOW_TO_DEBUG = `Turn remote debugging on, and start the app again.
  Windows: set WEBVIEW2_ADDITIONAL_BROWSER_ARGUMENTS=--remote-debugging-port=9222, or let bootlens start it with --app.
    ${WHEN_ELEVATED}
  Android: call AddBlazorWebViewDeveloperTools(), then run
    adb forward tcp:9222 localabstract:webview_devtools_remote_<the app's process id>`;

export const connectTo = (address: string, { id }: ListedPage): Promise<Cdp> =>
  Cdp.connect(new URL(`/devtools/page/${id}`, address).href.replace(/^http/, 'ws'));

async function pagesAt(address: string): Promise<ListedPage[]> {
  const response = await fetch(new URL('/json/list', address), {
    signal: AbortSignal.timeout(ANSWER_MS),
    redirect: 'manual',
  }).catch(() => {
    throw new TargetError(`No web view answers at ${new URL(address).host}. ${HOW_TO_DEBUG}`);
  });
  const listed = listSchema.safeParse(await response.json().catch(() => undefined)).data;
  if (!listed)
    throw new TargetError(`${new URL(address).host} is no debugging address. To check a site, leave out --attach.`);
  return listed.filter(({ type }) => type === 'page');
}

async function isHybrid(address: string, page: ListedPage): Promise<boolean> {
  if (isVirtualOrigin(page.url)) return true;
  const cdp = await attempt(ANSWER_MS, connectTo(address, page));
  const expression = '[...document.scripts].map(({ src }) => src)';
  const answer = cdp && (await attempt(ANSWER_MS, cdp.send('Runtime.evaluate', { expression, returnByValue: true })));
  await cdp?.close();
  return z.array(z.string()).catch([]).parse(answer?.result.value).some(isWebViewScript);
}

/** The one Blazor page at a debugging address, or the one that `wanted` names. No other page is ever reloaded. */
export async function findPage(address: string, wanted: string | undefined): Promise<ListedPage> {
  const pages = await pagesAt(address);
  const named = pages.filter((page) => [page.id, page.url, page.title].some((text) => text.includes(wanted ?? '')));
  const marks = await Promise.all(named.map((page) => isHybrid(address, page)));
  const [only, ...more] = named.filter((_, index) => marks[index]);
  if (only && more.length === 0) return only;
  const which = wanted === undefined ? '' : ` with "${wanted}"`;
  const problem = only
    ? `has several Blazor pages${which}. Pick one with --page and a part of its line`
    : `has no Blazor Hybrid page${which}. Open the window that holds the BlazorWebView`;
  const lines = pages.map(({ id, url, title }) => `\n  ${id}  ${withoutQuery(url)}  "${clip(title, 80)}"`);
  throw new TargetError(`The web view at ${new URL(address).host} ${problem}. Its pages:${lines.join('') || ' none'}`);
}
