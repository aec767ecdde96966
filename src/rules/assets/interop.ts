import { isFrameworkCall, isJsImportFailure, isMissingFunction, isMissingMethod } from '../../dotnet/messages.js';
import { hasBooted, isOrdinary } from '../../evidence/requests.js';
import type { Site } from '../../model/run.js';
import type { InteropFailure, Visit } from '../../model/visit.js';
import { firstLine } from '../../util/format.js';
import { pathOf, sameOrigin } from '../../util/url.js';
import { didNotLoad } from '../boot/failed-requests.js';
import { anyVisit } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';

type Cause = 'missing-function' | 'module-import' | 'missing-method' | 'js-import' | 'threw';

/** The script that probably should have defined a function, and why it did not. */
function suspectFor(
  { name, mentionedIn = [] }: InteropFailure,
  visit: Visit,
  site: Site,
): [url: string, why: string] | undefined {
  const root =
    name
      .replace(/^window\./, '')
      .split('.')[0]
      ?.toLowerCase() ?? '';
  const isNamedAlike = (url: string) =>
    pathOf(url)
      .toLowerCase()
      .split(/[/._-]/)
      .some(
        (part) =>
          part.length > 3 &&
          (root.includes(part) || part.includes(root)) &&
          !/^(content|framework|blazor|dotnet)$/.test(part),
      );
  const scripts = visit.requests.filter(({ type, by }) => type === 'script' && by === 'page');
  const failed = scripts.filter(didNotLoad).map(({ url }) => url);
  const unloaded = site.files
    .filter(({ kind, url }) => kind === 'script' && !scripts.some((script) => script.url === url))
    .map(({ url }) => url);
  const shortest = (urls: string[]) =>
    urls
      .filter(isNamedAlike)
      .sort((a, b) => Number(/\.razor\.js$/.test(a)) - Number(/\.razor\.js$/.test(b)) || a.length - b.length)[0];
  const suspects: [string | undefined, string][] = [
    [shortest(failed), 'did not load'],
    [mentionedIn[0], 'seems to define it, and may be stale, have thrown, or load too late'],
    [shortest(unloaded), 'is deployed, but the page does not load it'],
    [failed[0], 'did not load'],
  ];
  return suspects.find((suspect): suspect is [string, string] => suspect[0] !== undefined);
}

function hitOf(failure: InteropFailure, visit: Visit, site: Site): Hit<Cause> {
  const { name, text, url, direction } = failure;
  const error = firstLine(text);
  const stopsBoot = !hasBooted(visit) && !!visit.boot.reason?.includes(error);
  if (name === 'import')
    return {
      cause: 'module-import',
      url,
      seen: error,
      stopsBoot,
      severity: url && !sameOrigin(url, visit.finalUrl) && !stopsBoot ? 'warning' : 'error',
    };
  if (direction === 'to-dotnet' && isMissingMethod(text))
    return { cause: 'missing-method', seen: `${name}: ${error}`, stopsBoot };
  if (direction === 'to-dotnet' || !isMissingFunction(text))
    return { cause: 'threw', seen: `${name}: ${error}`, stopsBoot, severity: stopsBoot ? 'error' : 'warning' };
  const [script, why] = suspectFor(failure, visit, site) ?? [];
  const foreign = script !== undefined && !sameOrigin(script, visit.finalUrl);
  const seen = `${name}${script ? `; ${foreign ? script : pathOf(script)} ${why}` : '; no script that the page loads defines it'}`;
  return {
    cause: 'missing-function',
    url: script,
    seen,
    stopsBoot,
    severity: foreign && !stopsBoot ? 'warning' : 'error',
  };
}

export const interop = defineRule({
  id: 'assets/interop',
  severity: 'error',
  about:
    'A call between .NET and JavaScript failed during the boot or a journey. Blazor calls are seen even if the app catches the exception; [JSImport] calls only if it does not.',
  quotes: true,
  follows: 'url',
  causes: {
    'missing-function': {
      says: '.NET called a JavaScript function that does not exist',
      fix: 'Load the script that defines it before the Blazor script, and check the spelling.',
    },
    'module-import': {
      says: '.NET could not import a JavaScript module',
      fix: 'Start the path with "./", which resolves against <base href>. A library\'s modules are under ./_content/<package id>/.',
    },
    'missing-method': {
      says: 'JavaScript called a .NET method that does not exist',
      fix: 'Check the assembly name, and that the method is public and has [JSInvokable].',
    },
    'js-import': {
      says: 'A [JSImport] has no function behind it',
      fix: 'Pass the function to setModuleImports(), or await JSHost.ImportAsync() before the first call.',
    },
    threw: {
      says: 'An interop call threw',
      fix: 'If the app expects and handles this, nothing. Otherwise fix the function named here.',
    },
  },
  needs: { visits: anyVisit },
  judge(site) {
    return site.visits.filter(isOrdinary).flatMap((visit) => {
      const hits = visit.interop
        .filter(({ name }) => !isFrameworkCall(name))
        .map((failure) => hitOf(failure, visit, site));
      const unbound = visit.messages.find(({ text, kind }) => kind !== 'console-warning' && isJsImportFailure(text));
      // A .NET error that only passes through a JavaScript function is told once.
      const own = hits.filter(
        (hit) =>
          hit.cause !== 'threw' ||
          !hits.some(({ cause, seen }) => cause === 'missing-method' && hit.seen.includes(seen.replace(/^.*?: /, ''))),
      );
      return unbound ? [...own, { cause: 'js-import', seen: unbound.text, stopsBoot: !hasBooted(visit) }] : own;
    });
  },
});
