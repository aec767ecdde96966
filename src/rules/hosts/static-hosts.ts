// Hosts that are configured by a file in the site, or not at all.
import { excludeSnippet, writeAzureConfig } from '../../host-config/azure/write.js';
import type { Changes } from '../../host-config/changes.js';
import type { Dialect } from '../../host-config/pages/headers-file.js';
import { guardSnippet, headersFileWriter, redirectsFileWriter } from '../../host-config/pages/write.js';
import type { KnownHost, Remedy } from './remedy.js';

function inHeadersFile(dialect: Dialect): KnownHost['remedies'] {
  const remedy = {
    how: 'at the end of wwwroot/_headers:',
    write: (changes: Changes) => headersFileWriter(dialect)('', changes),
  };
  return { caching: remedy, types: remedy, isolation: remedy };
}

const inRedirectsFile = (dialect: Dialect): Remedy => ({
  how: 'at the end of wwwroot/_redirects, in place of any rule for every path:',
  write: (changes) => redirectsFileWriter(dialect)('', changes),
});

const UNPACK_IN_PAGE = 'Let loadBootResource fetch the .br files, and decode them in the page.';

export const githubPages: KnownHost = {
  label: 'GitHub Pages',
  recognise: (headers, hostname) =>
    headers.server === 'GitHub.com' || 'x-github-request-id' in headers || hostname.endsWith('.github.io'),
  remedies: {
    caching: {
      how: "every file is kept for ten minutes, and no setting changes that. Give a script or style a new URL whenever it changes, with a fingerprint or ?v=2, and leave the last deploy's files in place for those who still have the old page.",
      alone: true,
      hasNoSetting: true,
    },
    fallback: { how: 'copy index.html to 404.html in the deployed folder.', alone: true },
    compression: {
      how: `the host never sends .br files. ${UNPACK_IN_PAGE}`,
      alone: true,
    },
    isolation: { how: "headers can't be set. Add COOP and COEP from a service worker.", alone: true },
  },
};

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
      how: 'in wwwroot/staticwebapp.config.json. These routes go before any wider one of yours, and must repeat its allowedRoles and headers:',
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

const noTransform = {
  how: 'switch off Rocket Loader, Email Address Obfuscation and the automatic Web Analytics snippet for this host name, then purge the cache.',
};
const compressionRule = {
  how: 'add a Compression Rule for the extensions wasm, dll and dat. It needs a domain of your own.',
  alone: true,
};
const isCloudflare = (headers: Record<string, string>) => headers.server === 'cloudflare' || 'cf-ray' in headers;

export const cloudflarePages: KnownHost = {
  label: 'Cloudflare Pages',
  // On a custom domain it shows by its default headers.
  recognise: (headers, hostname) =>
    hostname.endsWith('.pages.dev') ||
    (isCloudflare(headers) &&
      headers['access-control-allow-origin'] === '*' &&
      (headers['referrer-policy'] === 'strict-origin-when-cross-origin' ||
        headers['cache-control'] === 'public, max-age=0, must-revalidate')),
  setsHeadersByPath: true,
  remedies: {
    ...inHeadersFile('cloudflare-pages'),
    'missing-files': {
      how: 'add a file wwwroot/_framework/404.html to the project, with any text in it. The host answers a missing file with the nearest 404.html above it.',
    },
    fallback: inRedirectsFile('cloudflare-pages'),
    compression: compressionRule,
    'no-transform': noTransform,
  },
};

const atOrigin = { how: 'do that on the server behind it, and then purge the cache.' };

export const cloudflare: KnownHost = {
  label: 'Cloudflare as a proxy',
  recognise: isCloudflare,
  remedies: {
    caching: {
      how: 'do that on the server behind it, set Browser Cache TTL to "Respect Existing Headers", and then purge the cache.',
    },
    types: atOrigin,
    fallback: atOrigin,
    'missing-files': atOrigin,
    isolation: atOrigin,
    compression: { ...compressionRule, how: 'add a Compression Rule for the extensions wasm, dll and dat.' },
    'no-transform': noTransform,
  },
};

export const netlify: KnownHost = {
  label: 'Netlify',
  recognise: (headers) => headers.server === 'Netlify' || 'x-nf-request-id' in headers,
  setsHeadersByPath: true,
  remedies: {
    ...inHeadersFile('netlify'),
    'missing-files': { how: 'in wwwroot/_redirects, above the fallback:', write: guardSnippet },
    fallback: inRedirectsFile('netlify'),
    compression: { how: `no setting adds a type to those that the host compresses. ${UNPACK_IN_PAGE}`, alone: true },
    'no-transform': { how: 'switch off snippet injection and Pretty URLs under Post processing.' },
  },
};
