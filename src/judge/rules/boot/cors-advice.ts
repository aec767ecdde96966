import { corsObjectionIn, describeCors } from '../../../engines/error-texts.js';
import { isManifestName } from '../../../dotnet/names.js';
import { addressOf } from '../../../model/evidence/files.js';
import { pageUrlOf, visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import { extensionOf, fileNameOf, originOf } from '../../../util/url.js';
import type { Case } from '../rule.js';

/** The loader fetches a JSON manifest and the settings with credentials, for which "*" never holds. */
const getsCredentials = ({ files }: Site, url: string): boolean =>
  (isManifestName(url) && extensionOf(url) === '.json') ||
  files.some((file) => file.kind === 'settings' && addressOf(file) === url);

/** The fix for what the browser objected to. Undefined where allowing the origin is all that it takes. */
export function adviseOnRefusal({ site, urls }: Case): string | undefined {
  const origin = originOf(pageUrlOf(site));
  const refused = visitOf(site, 'cold')?.requests.filter(({ url, corsError }) => corsError && urls.includes(url)) ?? [];
  const advice = refused.map((request) => {
    const name = fileNameOf(request.url) || originOf(request.url);
    switch (corsObjectionIn(request) ?? (getsCredentials(site, request.url) ? 'credentials' : undefined)) {
      case 'credentials':
        return `${name} is fetched with credentials, and the browser accepts no "*" for such a request. Load it from the page's own origin, or let that host send "Access-Control-Allow-Origin: ${origin}" and "Access-Control-Allow-Credentials: true".`;
      case 'repeated-header':
        return 'Let that host send Access-Control-Allow-Origin once, with one value. Often both the server and a proxy add it.';
      case 'local-network':
        return `Load ${name} from a public address: the browser does not let this page reach the visitor's own machine or network.`;
      case 'preflight':
        return `The request for ${name} ${describeCors(request, origin)}. Let that host's CORS policy allow the OPTIONS request, or leave out the header or method that calls for one.`;
      case undefined:
        return undefined;
    }
  });
  return advice.find(Boolean);
}
