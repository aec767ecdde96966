import { trimmerRoot } from '../../../dotnet/project-files.js';
import { isTemplateNotFound, routeMatches } from '../../../dotnet/routes.js';
import { hasBooted } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import type { Visit } from '../../../model/visit.js';
import { pathBelow, pathOf } from '../../../util/url.js';
import { anyVisit, bootedVisits, need } from '../needs.js';
import { defineRule, type Hit } from '../rule.js';

type Cause = 'pages-missing' | 'no-route';

interface Routing {
  routes: string[];
  mainAssembly: string;
  mainHasRouter: boolean;
}

/** Undefined unless the sweep has read every assembly. A Web App's pages may be on its server, where no sweep gets. */
function routingOf({ app, files, manifest }: Site): Routing | undefined {
  const assemblies = files.filter(({ kind }) => kind === 'assembly');
  const wasRead = assemblies.every(({ answers: [answer] }) => answer?.status === 200 && answer.body);
  if (app.kind !== 'blazor-wasm' || manifest.status !== 'read' || !manifest.mainAssembly) return undefined;
  const { mainAssembly } = manifest;
  const found = assemblies.flatMap(({ name, answers: [answer] }) =>
    answer?.body?.routing ? [{ name, ...answer.body.routing }] : [],
  );
  if (!wasRead || !found.some(({ hasRouter }) => hasRouter)) return undefined;
  return {
    routes: found.flatMap(({ routes }) => routes),
    mainAssembly,
    mainHasRouter: found.some(({ name, hasRouter }) => hasRouter && name.replace(/^.*\/|\.\w+$/g, '') === mainAssembly),
  };
}

function hitsIn(visit: Visit, routing: Routing | undefined): Hit<Cause>[] {
  const path = pathBelow(visit.document.baseUri, visit.finalUrl) ?? '';
  const line = visit.screen?.notFound;
  const shows = `${pathOf(visit.finalUrl)} ${line ? `shows "${line}"` : 'is no page of the app'}`;
  if (!routing || routing.routes.some((route) => routeMatches(route, path))) {
    // A page may show the same content for a record that its API does not have.
    const lookedUp = visit.requests.some(({ fromDotnet, status }) => fromDotnet && status === 404);
    if (!line || !isTemplateNotFound(line) || lookedUp) return [];
    return [{ cause: 'no-route', seen: shows, severity: routing ? 'warning' : 'error' }];
  }
  // Some apps put all their content where the router puts "not found". So this is sure only if the page says "not found".
  if (!line && !routing.mainHasRouter) return [];
  const severity = line ? 'error' : 'warning';
  const seen = `${shows}, and no published assembly has a page for it`;
  if (routing.routes.some((route) => routeMatches(route, ''))) return [{ cause: 'no-route', seen, severity }];
  const snippet = trimmerRoot(routing.mainAssembly);
  return [{ cause: 'pages-missing', seen, severity, snippet, facts: { assembly: routing.mainAssembly } }];
}

/** The signs that the router had no page for a visit's address. */
export const routerMisses = (site: Site, visit: Visit): Hit<Cause>[] => hitsIn(visit, routingOf(site));

export const notFound = defineRule({
  id: 'boot/not-found',
  severity: 'error',
  about:
    'The app boots, and its router has no page for the address. It is an error where the page says "not found", and a warning where the page and the assemblies disagree.',
  quotes: true,
  seesSamples: true,
  causes: {
    'pages-missing': {
      says: 'The published app has no home page',
      fix: 'With <TrimMode>full</TrimMode> the trimmer removes every page, since no code refers to one. Add a TrimmerRootAssembly for each project that holds pages, and delete obj before you publish again. If the app is not fully trimmed, give a page @page "/".',
    },
    'no-route': {
      says: 'The router shows its not-found content',
      fix: 'Correct the address, or give a page this route. A page in a library needs its assembly in the AdditionalAssemblies of <Router>, and under <TrimMode>full</TrimMode> a TrimmerRootAssembly.',
    },
  },
  notApplicableIf: ({ app }) => app.kind === 'dotnet-wasm' && "the app does not use Blazor's router",
  needs: {
    visits: anyVisit,
    booted: bootedVisits,
    screens: need('screen', 'the rendered page could not be read', ({ visits }) =>
      visits.some((visit) => hasBooted(visit) && visit.screen),
    ),
  },
  judge(site, { booted }) {
    const routing = routingOf(site);
    return booted.filter(({ screen }) => screen).flatMap((visit) => hitsIn(visit, routing));
  },
});
