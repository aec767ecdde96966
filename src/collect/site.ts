import { redact } from '../evidence/redact.js';
import type { Site } from '../model/run.js';
import type { SweptFile } from '../model/site.js';
import type { OpenTarget } from '../model/target.js';
import { withOutcomes } from '../rules/integrity/outcome.js';

type Gathered = Pick<Site, 'app' | 'markup' | 'manifest' | 'visits'> &
  Partial<Pick<Site, 'probes' | 'missingFile' | 'definitions' | 'publish'>> & { files: SweptFile[] };

/** Makes a site's evidence of what was gathered. All evidence passes through here, so that its secrets are redacted. */
export function siteFrom(
  {
    name,
    url,
    folder,
    hostPreset,
    hosting,
    project,
    server,
    webView,
    proxyPaths,
    upstream,
    settings,
    access,
    secrets = [],
  }: OpenTarget,
  gathered: Gathered,
): Site {
  const asked = {
    folder,
    project,
    server: server?.(),
    webView,
    upstream,
    proxyPaths: proxyPaths?.length ? proxyPaths : undefined,
    loopbackOnly: settings.loopbackOnly || undefined,
    hostPreset,
    hosting,
    ready: settings.ready,
    routes: settings.routes,
    entryRoute: settings.entryRoute,
  };
  const site = redact({ name, url, ...asked, probes: [], ...gathered }, [access, ...secrets]);
  // The run and the history know a target by its name.
  return { ...site, name, files: withOutcomes(site) };
}
