import type { Message, Visit } from '../model/visit.js';
import { uniqueBy } from '../util/lists.js';
import { isBoundaryException, isUnhandledException, withoutLogPrefix } from './messages.js';
import { isBlazorScript } from './names.js';
import { isWebViewException } from './web-view.js';

/** Something that went wrong in .NET code, and that a visitor gets to see. */
export interface Crash {
  kind: 'exception' | 'error-boundary' | 'error-bar';
  text: string;
  /** When it was logged, from the start of the visit. Undefined if no message tells of it. */
  atMs?: number;
}

const crashFrom = (kind: Crash['kind'], { text, atMs }: Pick<Message, 'text' | 'atMs'>): Crash => ({
  kind,
  text: withoutLogPrefix(text),
  atMs,
});

export function crashesOf({ messages, screen, boot }: Visit): Crash[] {
  const errors = messages.filter(
    ({ kind, by }) => (kind === 'console-error' || kind === 'page-error') && (by === 'page' || by === 'worker'),
  );
  const endedTheBoot = (text: string) =>
    /Exception\b/.test(text) && !!boot.reason && withoutLogPrefix(text).startsWith(boot.reason.slice(0, -1));
  const crashes = errors.flatMap((message) => {
    if (isBoundaryException(message.text)) return [crashFrom('error-boundary', message)];
    return isUnhandledException(message.text) || isWebViewException(message) || endedTheBoot(message.text)
      ? [crashFrom('exception', message)]
      : [];
  });
  const has = (kind: Crash['kind']) => crashes.some((crash) => crash.kind === kind);
  // With a logger of the app's own, or on a circuit, the page shows what the console does not spell out.
  if (screen?.errorBoundary && !has('error-boundary')) {
    const logged = errors.findLast(({ text }) => /exception/i.test(text));
    crashes.push(crashFrom('error-boundary', logged ?? { text: 'no exception was logged' }));
  }
  if (screen?.errorBar && !has('exception')) {
    // Blazor's own script prints what .NET writes to standard error, and shows the bar with it.
    const printed = errors.find(({ url }) => url && isBlazorScript(url)) ?? errors.at(-1);
    crashes.push(crashFrom('error-bar', printed ?? { text: 'nothing was logged' }));
  }
  return uniqueBy(crashes, ({ text }) => text);
}
