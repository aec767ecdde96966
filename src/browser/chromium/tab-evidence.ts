import type { Certificates } from '../../model/access.js';
import { type Visit } from '../../model/visit.js';
import { unique } from '../../util/lists.js';
import { isHttp, originOf, sameOrigin } from '../../util/url.js';
import { attempt } from '../../util/wait.js';
import type { Evaluate } from '../recording/evaluate.js';
import { storageFrom } from '../recording/recorded-fields.js';
import type { CdpTarget } from './attached-targets.js';
import { readCacheStorage } from './cache-storage.js';
import type { Cdp } from './cdp.js';
import type { Recording } from './recording.js';

export const storageOf = (cdp: Cdp, tab: CdpTarget, origin: string, hash: boolean): ReturnType<typeof storageFrom> =>
  storageFrom(readCacheStorage(cdp, tab, origin, hash));

export async function screenshotOf(cdp: Cdp, tab: CdpTarget): Promise<string | undefined> {
  const shot = await attempt(
    5000,
    cdp.send('Page.captureScreenshot', { format: 'jpeg', quality: 60, optimizeForSpeed: true }, tab.sessionId),
  );
  return shot && `data:image/jpeg;base64,${shot.data}`;
}

/** The server certificates that the browser found valid during the visit. */
export async function certificatesOf(cdp: Cdp, tab: CdpTarget, requests: Visit['requests']): Promise<Certificates> {
  const secure = requests.filter(
    ({ url, wireStatus, untrusted }) => url.startsWith('https:') && wireStatus !== null && !untrusted,
  );
  const found = await Promise.all(
    unique(secure.map(({ url }) => originOf(url))).map(async (origin) => {
      const chain = await attempt(2000, cdp.send('Network.getCertificate', { origin }, tab.sessionId));
      return chain?.tableNames.slice(0, 1).map((leaf) => [origin, leaf] as const) ?? [];
    }),
  );
  return Object.fromEntries(found.flat());
}

/** The service workers of the site itself, without those of an embedded frame or of an extension. */
export const ownWorkers = (recording: Recording, url: string): Visit['workers'] =>
  recording.workers.lives().filter(({ scriptUrl }) => isHttp(scriptUrl) && sameOrigin(scriptUrl, url));

export const evaluatorOf =
  (cdp: Cdp, tab: CdpTarget): Evaluate =>
  async (expression): Promise<unknown> =>
    (await cdp.send('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true }, tab.sessionId)).result
      .value;
