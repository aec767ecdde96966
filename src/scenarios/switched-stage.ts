import { listen } from '../host/listen.js';
import type { Access } from '../model/access.js';
import { BootlensError } from '../model/errors.js';
import { redactUrls } from '../model/redact.js';
import { sideOf, type Side } from './side.js';
import type { Stage } from './stage.js';
import type { OpenTarget, Target } from './target.js';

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
    // Both now, so that a folder that can't be served is refused before the first visit.
    let [handler] = await Promise.all([from.handlerAt(base), to.handlerAt(base)]);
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
