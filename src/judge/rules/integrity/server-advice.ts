// What to change in an ASP.NET Core server that does not deliver a file.
import { releaseHas, releaseLacks } from '../../../dotnet/features.js';
import { isServerScript, isWebAppScript } from '../../../dotnet/names.js';
import { isServerRendered, projectProperty } from '../../../dotnet/project-files.js';
import { isUnexecutedEndpoint, usesMapStaticAssets } from '../../../dotnet/static-assets.js';
import { editBeforePublishing } from '../../../hosts/aspnet/static-assets-advice.js';
import { addressOf, encodingOf } from '../../../model/evidence/files.js';
import type { Site } from '../../../model/run.js';
import type { Answer } from '../../../model/site.js';
import { fileNameOf } from '../../../util/url.js';
import type { Advice, Case } from '../rule.js';

const ANONYMOUS_ASSETS = 'app.MapStaticAssets().AllowAnonymous();';
/** A Web App makes some scripts up as it runs, and AllowAnonymous() does not reach those. */
const ANONYMOUS_FRAMEWORK = `// In AddAuthorization():
options.FallbackPolicy = new AuthorizationPolicyBuilder().RequireAssertion(context =>
    context.User.Identity?.IsAuthenticated == true ||
    context.Resource is HttpContext http && http.Request.Path.StartsWithSegments("/_framework")).Build();`;

export function adviseOnSignIn({ site, host, facts }: Case): Advice | undefined {
  const { app } = site;
  // Only a proxy answers 407.
  if ((host !== 'aspnet' && !isServerRendered(app)) || facts.status === 407) return undefined;
  const exempt = "If the app has a fallback authorization policy, exempt its files in the server's Program.cs";
  const reorder = 'call UseStaticFiles() before UseAuthorization()';
  if (releaseLacks(app, 'map-static-assets') && !usesMapStaticAssets(site))
    return app.kind === 'blazor-wasm' || app.kind === 'dotnet-wasm' || releaseLacks(app, 'script-endpoint')
      ? { fix: `${exempt}: ${reorder}, and any UseBlazorFrameworkFiles() before both.` }
      : { fix: `${exempt}: ${reorder}, and let the framework's own scripts through:`, snippet: ANONYMOUS_FRAMEWORK };
  return {
    fix: usesMapStaticAssets(site) ? `${exempt}:` : `${exempt}. Without MapStaticAssets(), ${reorder}. With it:`,
    snippet: app.kind === 'blazor-web' ? `${ANONYMOUS_ASSETS}\n${ANONYMOUS_FRAMEWORK}` : ANONYMOUS_ASSETS,
  };
}

export const PUBLISH_THE_SCRIPT: Required<Advice> = {
  fix: "From .NET 10 the SDK publishes it only if the host's project has a .razor file when it is restored, which it also lacks in a Dockerfile that copies only the .csproj before the restore. Add this to that project, and publish again:",
  snippet: projectProperty('RequiresAspNetWebAssets', 'true'),
};

export function adviseOnFrameworkScript({ site: { app } }: Case): Advice | string {
  if (releaseHas(app, 'published-script')) return PUBLISH_THE_SCRIPT;
  const mapper = app.kind === 'blazor-web' ? 'MapRazorComponents()' : 'MapBlazorHub()';
  const source = releaseLacks(app, 'script-endpoint') ? 'a UseStaticFiles() with no options' : mapper;
  const reachIt = `the script is no published file: ${source} serves it. Let any proxy pass /_framework/ on to the app, and below a sub-path call UsePathBase() first.`;
  return app.release === null
    ? { ...PUBLISH_THE_SCRIPT, fix: `The release could not be seen. Up to .NET 9 ${reachIt} ${PUBLISH_THE_SCRIPT.fix}` }
    : `On .NET ${app.release} ${reachIt}`;
}

/** A file that has become shorter than the list says fails uncompressed, and still comes compressed. */
const hasShrunk = (answers: Answer[]): boolean =>
  answers.some(({ accept, status }) => accept === 'identity' && status === 500) &&
  answers.some((answer) => answer.status === 200 && encodingOf(answer) !== 'identity');

/** UseBlazorFrameworkFiles takes every request below _framework but the server's own script, and ends each in a 500. */
function failsAllOfFramework({ files }: Site, urls: string[]): boolean {
  const statuses = files
    .filter(
      ({ url }) =>
        url.includes('/_framework/') && (urls.includes(url) || !(isWebAppScript(url) || isServerScript(url))),
    )
    .flatMap(({ answers }) => answers.map(({ status }) => status));
  return (
    urls.every((url) => url.includes('/_framework/')) &&
    statuses.includes(500) &&
    statuses.every((status) => status === 500 || status === 404)
  );
}

export function adviseOnServerError({ site, url, urls }: Case): string | undefined {
  if (!usesMapStaticAssets(site)) return undefined;
  if (hasShrunk(site.files.find((file) => addressOf(file) === url)?.answers ?? []))
    return editBeforePublishing(fileNameOf(url));
  const logged = site.server?.exceptions.filter(({ source }) => source === 'request') ?? [];
  const isLogged = logged.some(({ text }) => isUnexecutedEndpoint(text));
  if (!failsAllOfFramework(site, urls) || (logged.length > 0 && !isLogged)) return undefined;
  const remove = "Remove app.UseBlazorFrameworkFiles() from the server's Program.cs";
  const why = 'Beside app.MapStaticAssets(), it makes every request below _framework fail like this.';
  return isLogged
    ? `${remove}. ${why}`
    : `${remove}, if it is there. ${why} Otherwise the server's log has the reason.`;
}
