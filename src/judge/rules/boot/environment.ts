import { ENVIRONMENT_HEADER, readsEnvironmentHeader } from '../../../dotnet/identify.js';
import { projectProperty } from '../../../dotnet/project-files.js';
import { coldVisit, need } from '../needs.js';
import { defineRule, notApplicable } from '../rule.js';

export const environment = defineRule({
  id: 'boot/environment',
  severity: 'warning',
  servedOnly: true,
  blames: { aspect: 'blazor-environment', ofPage: true },
  about:
    'The server names an environment in the Blazor-Environment header, and the app runs as Production, with the production settings. From .NET 10 the loader does not read that header.',
  quotes: true,
  wasmOnly: true,
  causes: {
    'header-ignored': {
      says: 'The app ignores the environment that the server names',
      fix: "Set the environment in the app's project file, and publish once for each environment:",
      advise: ({ site, facts }) =>
        site.app.kind === 'blazor-web' &&
        `A Blazor Web App passes its server's environment on to the browser. Start the server with ASPNETCORE_ENVIRONMENT=${facts.header?.value}, or stop sending the header.`,
    },
  },
  needs: {
    cold: coldVisit,
    app: need(
      'runtime',
      'the runtime did not start',
      ({ app: { release, environment } }) =>
        release !== null && environment !== null && { release, running: environment },
    ),
  },
  judge(_, { cold, app: { release, running } }) {
    if (readsEnvironmentHeader(release)) return notApplicable('this release reads the header');
    const named = cold.requests.map(({ responseHeaders }) => responseHeaders[ENVIRONMENT_HEADER]).find(Boolean);
    if (!named || running !== 'Production' || /^production$/i.test(named)) return [];
    const seen = `it sends "Blazor-Environment: ${named}", and without WasmApplicationEnvironmentName the app runs as Production`;
    const snippet = projectProperty('WasmApplicationEnvironmentName', named);
    return [
      { cause: 'header-ignored', seen, snippet, facts: { header: { name: 'Blazor-Environment', value: named } } },
    ];
  },
});
