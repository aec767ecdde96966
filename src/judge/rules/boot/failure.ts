// What a failed boot says about its own cause.
import { isJsonError, knownErrorIn } from '../../../dotnet/known-errors.js';
import { didNotLoad } from '../../../dotnet/loads.js';
import { isBinaryKind, isLoaderUrl } from '../../../dotnet/names.js';
import { assemblyNameOf } from '../../../dotnet/project-files.js';
import { hasBooted } from '../../../model/evidence/requests.js';
import type { DeclaredFile } from '../../../model/site.js';
import type { Visit } from '../../../model/visit.js';
import { fileNameOf } from '../../../util/url.js';

/** Whether .NET code ran, and ended the boot with an exception. The loader had done its work by then. */
export const threwInDotnet = ({ boot }: Visit): boolean =>
  boot.failure === 'first-render' || /^(Uncaught )?ManagedError|\w\.\w+Exception\b/.test(boot.reason ?? '');

/** Whether a visit failed before the app's code ran, which is when a fault in a file or a policy can be the reason. */
export const failedToLoad = (visit: Visit | undefined): boolean =>
  !!visit && !hasBooted(visit) && visit.boot.outcome !== 'started' && !threwInDotnet(visit);

/** Whether the loader can't do without a file once it has asked for it. A script or style of the page is no such file. */
const isVital = ({ kind, claims }: DeclaredFile): boolean =>
  !['page', 'script', 'style', 'other'].includes(kind) || (kind === 'other' && claims.some(({ by }) => by === 'page'));

/** Whether a script of the page is needed to start the loader, as main.js is in an app without Blazor. */
export const loaderNeverRan = (visit: Visit): boolean =>
  failedToLoad(visit) &&
  !visit.requests.some((request) => isLoaderUrl(request.url) && (request.type === 'fetch' || didNotLoad(request)));

/** Whether a bad copy of this file, which the visit asked for, is why it did not boot. */
export function fileExplains(file: DeclaredFile, visit: Visit): boolean {
  if (hasBooted(visit)) return false;
  const reason = visit.boot.reason ?? '';
  if (file.kind !== 'page' && reason.includes(fileNameOf(file.url))) return true;
  if (failedToLoad(visit)) return isVital(file) || (file.kind === 'script' && loaderNeverRan(visit));
  if (file.kind === 'settings') return isJsonError(reason);
  // A binary that nothing verifies is run as it came, and may make .NET throw anything.
  const known = knownErrorIn(reason);
  if (known) return file.kind === 'assembly' && known.facts.assembly === assemblyNameOf(file);
  return isBinaryKind(file.kind) && !file.claims.some(({ enforced }) => enforced);
}
