import { isMissingFunction, isRenderException, withoutLogPrefix } from '../../dotnet/messages.js';
import { firstLine } from '../../model/format.js';
import { hasBooted, isOrdinary } from '../../model/requests.js';
import { defineRule, NO_BROWSER, notChecked, type Hit } from '../rule.js';

export const pageError = defineRule({
  id: 'boot/page-error',
  severity: 'warning',
  about:
    'An error went uncaught in an app that did boot. An unhandled .NET exception is an error, since it shows the error bar.',
  quotes: true,
  causes: {
    script: { says: 'A script threw an uncaught error', fix: 'Fix the script; the evidence has its stack.' },
    dotnet: {
      says: 'The app threw an unhandled exception',
      fix: 'Fix the exception, or catch it with an <ErrorBoundary>.',
    },
  },
  judge({ visits }) {
    if (visits.length === 0) return NO_BROWSER;
    const booted = visits.filter((visit) => hasBooted(visit) && isOrdinary(visit));
    if (booted.length === 0) return notChecked('the app did not boot');
    const told = booted
      .flatMap(({ interop, workerError }) => [
        ...interop.filter(({ text, name }) => isMissingFunction(text) || name === 'import').map(({ text }) => text),
        ...(workerError ? [workerError] : []),
      ])
      .map(firstLine);
    return booted
      .flatMap(({ messages }) => messages)
      .flatMap(({ kind, text, url, by }): Hit<'script' | 'dotnet'>[] => {
        // An interop failure and a refused worker have rules of their own.
        if (by === 'service-worker' || by === 'frame' || told.some((line) => text.includes(line))) return [];
        if (isRenderException(text)) return [{ cause: 'dotnet', seen: withoutLogPrefix(text), severity: 'error' }];
        return kind === 'page-error' ? [{ cause: 'script', url, seen: text }] : [];
      });
  },
});
