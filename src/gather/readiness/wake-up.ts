import { within } from '../../util/wait.js';

/** Lets a loop sleep until an event calls wake(), or for at most some milliseconds. */
export class WakeUp {
  private resume: (() => void) | undefined;

  wake(): void {
    this.resume?.();
  }

  async sleep(atMostMs: number): Promise<void> {
    await within(atMostMs, new Promise<void>((resolve) => (this.resume = resolve)));
  }
}
