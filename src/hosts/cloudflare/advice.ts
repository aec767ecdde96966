import type { KnownHost } from '../config/remedy.js';
import { inHeadersFile, inRedirectsFile } from '../rule-files/advice.js';
import { writeCloudflareRedirects } from './write.js';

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
    fallback: inRedirectsFile(writeCloudflareRedirects),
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
