import type { KnownHost, Remedy } from '../config/remedy.js';
import { excludeSnippet, writeAzureConfig } from './write.js';

const inAzureConfig: Remedy = {
  how: 'in wwwroot/staticwebapp.config.json:',
  write: (changes) => writeAzureConfig('', changes),
};

export const azureStaticWebApps: KnownHost = {
  label: 'Azure Static Web Apps',
  // On a custom domain it names no server, and shows by its default headers.
  recognise: (headers, hostname) =>
    hostname.endsWith('.azurestaticapps.net') ||
    (!headers.server && headers['strict-transport-security']?.startsWith('max-age=10886400') === true),
  cachesByDefault: true,
  setsHeadersByPath: true,
  remedies: {
    caching: {
      ...inAzureConfig,
      how: 'in wwwroot/staticwebapp.config.json. Put these routes before any route of yours that matches the same files, and copy the allowedRoles and headers of that route into them:',
    },
    types: inAzureConfig,
    fallback: inAzureConfig,
    'missing-files': {
      how: 'in "navigationFallback" of wwwroot/staticwebapp.config.json, beside what it excludes already:',
      write: excludeSnippet,
    },
    isolation: inAzureConfig,
    anonymous: { how: 'add "anonymous" to the allowedRoles of the route that matches this file.' },
  },
};
