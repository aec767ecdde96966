import { z } from 'zod';
import type { PageFetch } from '../../gather/session.js';
import { limits } from '../../model/limits.js';
import { headersSchema } from '../../model/visit.js';
import { attempt } from '../../util/wait.js';
import type { Cdp } from '../chromium/cdp.js';
import { isFailedRequestLine } from '../error-texts.js';

const answerSchema = z.union([
  z.object({ status: z.number(), headers: headersSchema, dataUrl: z.string() }),
  z.object({ error: z.string() }),
]);

/** Runs in the page. */
async function fetchHere(url: string, mostBytes: number): Promise<z.infer<typeof answerSchema>> {
  try {
    const response = await fetch(url, { cache: 'no-store' });
    const blob = await response.blob();
    if (blob.size > mostBytes) return { error: `the file is larger than ${mostBytes / 1e6} MB` };
    const reader = new FileReader();
    await new Promise((done) => Object.assign(reader, { onloadend: done }).readAsDataURL(blob));
    return { status: response.status, headers: Object.fromEntries(response.headers), dataUrl: reader.result as string };
  } catch (error) {
    return { error: String(error) };
  }
}

/** Fetches a file through the page, in a world of its own, which the app's scripts can neither see nor change. */
export async function fetchThroughPage(cdp: Cdp, url: string, timeoutMs: number): Promise<PageFetch> {
  async function ask(): Promise<unknown> {
    const { frameTree } = await cdp.send('Page.getFrameTree');
    const world = await cdp.send('Page.createIsolatedWorld', { frameId: frameTree.frame.id, worldName: 'bootlens' });
    const { result } = await cdp.send('Runtime.evaluate', {
      expression: `(${fetchHere.toString()})(${JSON.stringify(url)}, ${limits.examinedBodyBytes})`,
      contextId: world.executionContextId,
      awaitPromise: true,
      returnByValue: true,
    });
    return result.value;
  }
  // fetch() does not say why it failed. The browser's log does, just before it.
  let logged: string | undefined;
  const stopListening = cdp.listen(({ method, params }) => {
    if (method === 'Log.entryAdded' && params.entry.url === url && isFailedRequestLine(params.entry.text))
      logged = params.entry.text;
  });
  const answer = answerSchema.safeParse(await attempt(timeoutMs, ask())).data ?? { error: 'the page did not answer' };
  stopListening();
  if ('error' in answer) return { error: logged ?? answer.error };
  const { dataUrl, ...head } = answer;
  return { ...head, body: Buffer.from(dataUrl.slice(dataUrl.lastIndexOf(',') + 1), 'base64') };
}

/** The document that the page shows, as the app sent it. */
export async function loadedDocument(cdp: Cdp, frameId: string, url: string): Promise<PageFetch> {
  const expression = "performance.getEntriesByType('navigation')[0].responseStatus";
  const [status, page] = await Promise.all([
    attempt(5000, cdp.send('Runtime.evaluate', { expression })),
    attempt(5000, cdp.send('Page.getResourceContent', { frameId, url })),
  ]);
  if (!page) return { error: 'the page did not give its document' };
  const body = Buffer.from(page.content, page.base64Encoded ? 'base64' : 'utf8');
  return { status: Number(status?.result.value ?? 200), headers: {}, body };
}
