import { isLoaderUrl } from '../../dotnet/names.js';
import { describeRequest } from '../../model/evidence/requests.js';
import type { RequestRecord } from '../../model/visit.js';
import { sameOrigin, withoutQuery } from '../../util/url.js';

/**
 * A request's part in the boot. `boot`: the page, its scripts and styles, and .NET's files. `app`: any other request to
 * the page's origin. `foreign`: the rest.
 */
export type Role = 'boot' | 'app' | 'foreign';

const CODE_TYPES = ['script', 'stylesheet'];
/** A page script that has asked for one path this often is polling it. */
const POLLING_FROM = 3;

/** Tells how long a page has been quiet. Polling, streams and time in which its main thread was busy don't count. */
export class PageActivity {
  private readonly open = new Map<string, { role: Role; request: RequestRecord }>();
  private readonly asked = new Map<string, number>();
  private readonly lastAt: Record<Role, number> = { boot: 0, app: 0, foreign: 0 };
  private heartbeatAt = 0;
  private missedBeatAt = 0;

  touch(now: number): void {
    this.lastAt.boot = now;
  }

  onHeartbeat(now: number): void {
    const gap = now - this.heartbeatAt;
    if (gap > 500) this.touch(now);
    else if (gap > 90) {
      this.missedBeatAt = now;
      // A late heartbeat pauses the quiet time and does not restart it, because a busy machine makes one late every
      // second.
      this.lastAt.app = Math.min(now, Math.max(this.lastAt.boot, this.lastAt.app) + gap);
    }
    this.heartbeatAt = now;
  }

  onRequest(id: string, request: RequestRecord, pageUrl: string, now: number): void {
    if (request.endMs === null && !this.open.has(id)) {
      const path = withoutQuery(request.url);
      const ours = sameOrigin(request.url, pageUrl);
      const code = request.type === 'document' || (ours && CODE_TYPES.includes(request.type));
      const boot =
        request.by === 'page' ? code || isLoaderUrl(request.url) : request.by === 'worker' && isLoaderUrl(request.url);
      const earlier = this.asked.get(path) ?? 0;
      const polling = earlier >= POLLING_FROM && !request.fromDotnet;
      const endless = polling || ['eventsource', 'ping', 'media'].includes(request.type) || path.endsWith('/_blazor');
      // A service worker's requests are not tracked: the page's own request for the file is, and an install is awaited
      // elsewhere.
      if (request.by !== 'service-worker') this.asked.set(path, earlier + 1);
      if (boot || (!endless && request.by !== 'service-worker'))
        this.open.set(id, { role: boot ? 'boot' : ours ? 'app' : 'foreign', request });
    }
    const role = this.open.get(id)?.role;
    if (role) this.lastAt[role] = now;
    if (request.endMs !== null) this.open.delete(id);
  }

  /** The open requests of these roles, in words such as `GET https://app.example/app.css`. */
  openRequests(...roles: Role[]): string[] {
    return [...this.open.values()]
      .filter(({ role }) => roles.includes(role))
      .map(({ request }) => describeRequest(request));
  }

  sinceHeartbeat(now: number): number {
    return now - this.heartbeatAt;
  }

  /** How long the heartbeats have come on time. A late one means that the app was still computing. */
  get steadyFor(): number {
    return this.heartbeatAt - this.missedBeatAt;
  }

  /** How long no request of these roles has been open, counted up to the last heartbeat. */
  quietFor(...roles: Role[]): number {
    if ([...this.open.values()].some(({ role }) => roles.includes(role))) return 0;
    return this.heartbeatAt - Math.max(...roles.map((role) => this.lastAt[role]));
  }

  /** Forgets the open requests when the page navigates, since the browser never reports their end. */
  reset(): void {
    this.open.clear();
    this.asked.clear();
  }
}
