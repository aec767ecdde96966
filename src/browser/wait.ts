/** What `work` gives, or undefined once `ms` have passed. A frozen page answers nothing, so every call into one is bounded. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  try {
    return await Promise.race([
      work,
      new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), ms))),
    ]);
  } finally {
    clearTimeout(timer);
  }
}

/** For calls whose target may be gone by now, and whose result can be done without. */
export const attempt = <T>(ms: number, work: Promise<T>): Promise<T | undefined> =>
  within(ms, work).catch(() => undefined);

/** Lets a loop sleep until something happens. */
export class Bell {
  private wake: (() => void) | undefined;

  ring(): void {
    this.wake?.();
  }

  async next(atMostMs: number): Promise<void> {
    await within(atMostMs, new Promise<void>((resolve) => (this.wake = resolve)));
  }
}

/** For work that can't be cancelled: it ends with the browser. */
export async function unlessAborted<T>(signal: AbortSignal | undefined, work: Promise<T>): Promise<T> {
  const done = new AbortController();
  const aborted = new Promise<never>((_, reject) =>
    signal?.addEventListener('abort', () => reject(signal.reason as Error), { signal: done.signal }),
  );
  return Promise.race([work, aborted]).finally(() => done.abort());
}
