import type { Visit } from '../../model/visit.js';
import type { CdpTarget } from './attached-targets.js';
import { Cdp } from './cdp.js';

/** The browser sends no further frame until the last one is acknowledged, so this pause keeps filming cheap. */
const PAUSE_MS = 250;
const MOST_FRAMES = 7;

interface Frame {
  wallMs: number;
  data: string;
}

/** Drops the frame that follows its predecessor soonest, until few enough are left. The first and the last stay. */
function thinOut(frames: Frame[]): void {
  while (frames.length > MOST_FRAMES) {
    const gaps = frames.slice(1, -1).map(({ wallMs }, index) => wallMs - (frames[index]?.wallMs ?? 0));
    frames.splice(gaps.indexOf(Math.min(...gaps)) + 1, 1);
  }
}

/** Takes a small picture whenever the page looks different. */
export class Filmstrip {
  private readonly frames: Frame[] = [];
  private readonly stopListening: () => void;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly cdp: Cdp,
    private readonly tab: CdpTarget,
  ) {
    this.stopListening = cdp.listen((event) => {
      if (event.method !== 'Page.screencastFrame' || event.sessionId !== tab.sessionId) return;
      const { data, metadata, sessionId } = event.params;
      if (data !== this.frames.at(-1)?.data) this.frames.push({ data, wallMs: 1000 * (metadata.timestamp ?? 0) });
      thinOut(this.frames);
      const acknowledge = () =>
        void Promise.allSettled([cdp.send('Page.screencastFrameAck', { sessionId }, tab.sessionId)]);
      this.timer = setTimeout(acknowledge, PAUSE_MS).unref();
    });
    void Promise.allSettled([
      cdp.send('Page.startScreencast', { format: 'jpeg', quality: 50, maxWidth: 320, maxHeight: 320 }, tab.sessionId),
    ]);
  }

  stop(): void {
    this.stopListening();
    clearTimeout(this.timer);
    void Promise.allSettled([this.cdp.send('Page.stopScreencast', undefined, this.tab.sessionId)]);
  }

  /** `startMs` is when the visit began, in milliseconds since 1970. */
  since(startMs: number): Visit['filmstrip'] {
    if (!Number.isFinite(startMs)) return undefined;
    return this.frames.map(({ wallMs, data }) => ({
      atMs: Math.max(0, Math.round(wallMs - startMs)),
      screenshot: `data:image/jpeg;base64,${data}`,
    }));
  }
}
