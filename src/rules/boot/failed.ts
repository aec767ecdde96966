import { isLoaderUrl } from '../../dotnet/names.js';
import { describeFailure, isFailure, visitOf } from '../../model/requests.js';
import type { Visit } from '../../model/visit.js';
import { defineRule, NO_BROWSER, type Hit } from '../rule.js';

export const bootFailureCauses = {
  error: {
    says: 'The app did not boot',
    fix: "Start from the error quoted here; the report lists the visit's console errors and failed requests.",
  },
  'first-render': {
    says: 'The app threw while it first rendered',
    fix: 'Fix the exception. If only the published build throws it, trimming has probably removed a type or member: publish once with -p:PublishTrimmed=false to confirm, then keep it with [DynamicDependency] or a TrimmerRootAssembly.',
  },
  'static-page': {
    says: 'Nothing interactive started, so there was no boot to check',
    fix: 'If this page is static by design, give the URL of one with an interactive component. If it should have one, check its @rendermode, and that nothing strips HTML comments.',
  },
  timeout: {
    says: 'The app did not boot in time',
    fix: 'Look for requests that never ended. With autostart="false", make sure that Blazor.start() is called. For a slow site, raise --timeout.',
  },
  'reload-loop': {
    says: 'The page keeps reloading',
    fix: 'Find the script or sign-in redirect that navigates on every load.',
  },
  crash: {
    says: 'The browser did not survive the visit',
    fix: 'Look for runaway memory use in the app, and give the machine or container more memory.',
  },
  unreachable: {
    says: 'The page did not load',
    fix: 'The server answered an earlier visit and not this one: check its log and its rate limits.',
  },
};

/** Why a visit did not boot, with the boot files that failed in it. */
export function bootFailureOf({ boot, kind, requests }: Visit): Hit<keyof typeof bootFailureCauses>[] {
  const cause = !boot.failure ? 'timeout' : boot.failure === 'no-app' ? 'error' : boot.failure;
  const stuck = requests.filter(
    ({ url, endMs, by }) => by === 'page' && endMs === null && cause === 'timeout' && isLoaderUrl(url),
  );
  const failed = requests.filter((request) => request.by === 'page' && isLoaderUrl(request.url) && isFailure(request));
  return [
    { cause, seen: `on the ${kind} visit, ${boot.reason ?? 'nothing was rendered'}` },
    ...failed.map((request) => ({ cause, url: request.url, seen: describeFailure(request) }) as const),
    ...stuck.map(({ url }) => ({ cause, url, seen: 'never ended' }) as const),
  ];
}

export const bootFailed = defineRule({
  id: 'boot/failed',
  severity: 'error',
  about: 'The app never became ready, or threw during its first render. Visitors are left looking at "Loading".',
  quotes: true,
  follows: 'boot',
  causes: bootFailureCauses,
  judge(site) {
    const [cold, warm] = [visitOf(site, 'cold'), visitOf(site, 'warm')];
    if (!cold) return NO_BROWSER;
    if (site.app.kind === 'unknown' && cold.boot.failure === 'no-app')
      return { status: 'not-applicable', reason: 'the page is no .NET app' };
    const broken = [cold, warm].find((visit) => visit?.boot.outcome === 'failed' || visit?.boot.outcome === 'timeout');
    return broken ? bootFailureOf(broken) : [];
  },
});
