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

/** Like `within`, but a failure gives undefined too. It is for optional calls into a page that may be gone. */
export const attempt = <T>(ms: number, work: Promise<T>): Promise<T | undefined> =>
  within(ms, work).catch(() => undefined);

/** Stops waiting for `work` when the signal aborts. The work itself goes on until its browser is closed. */
export async function unlessAborted<T>(signal: AbortSignal | undefined, work: Promise<T>): Promise<T> {
  const done = new AbortController();
  const aborted = new Promise<never>((_, reject) =>
    signal?.addEventListener('abort', () => reject(signal.reason as Error), { signal: done.signal }),
  );
  return Promise.race([work, aborted]).finally(() => done.abort());
}
