// Hosts whose own configuration the user edits.
import { webConfigSnippet } from '../../host-config/iis/write.js';
import { apacheBlock, caddyBlock, nginxBlock } from '../../host-config/server-blocks.js';
import { aspnetRemedies } from './aspnet-remedies.js';
import type { KnownHost, Remedy } from './remedy.js';

const isIis = (server: string): boolean => /microsoft-iis/i.test(server);

export const aspnet: KnownHost = {
  label: 'ASP.NET Core',
  // Behind IIS the app serves its own files. Their ETag is then hex digits or a hash, where IIS's own has a colon.
  recognise: ({ server = '', etag = '' }) =>
    /kestrel/i.test(server) || (isIis(server) && /"([0-9a-f]{14,16}|[\w+/]{43}=)"/.test(etag)),
  remedies: aspnetRemedies,
};

const onEveryTopic = (remedy: Remedy): KnownHost['remedies'] => ({
  caching: remedy,
  types: remedy,
  fallback: remedy,
  'missing-files': remedy,
  compression: remedy,
  isolation: remedy,
});

const inWebConfig = 'in web.config. Add only the sections that it lacks, since IIS refuses a second one';

export const iis: KnownHost = {
  label: 'IIS',
  recognise: ({ server = '' }) => isIis(server),
  cachesByDefault: true,
  remedies: {
    ...onEveryTopic({ how: `${inWebConfig}:`, write: webConfigSnippet }),
    caching: {
      how: `with the URL Rewrite module, ${inWebConfig}. Leave out <clientCache> if it has one:`,
      write: webConfigSnippet,
    },
    fallback: {
      how: 'install the URL Rewrite module, and make the publish folder the site, with the web.config that was published beside wwwroot. That has the fallback.',
      alone: true,
    },
    compression: {
      how: `install Dynamic Content Compression, and have this ${inWebConfig}:`,
      write: webConfigSnippet,
      alone: true,
    },
  },
};

export const nginx: KnownHost = {
  label: 'nginx',
  recognise: ({ server = '' }) => /nginx|openresty/i.test(server),
  remedies: {
    ...onEveryTopic({ how: 'in the server block:', write: nginxBlock }),
    caching: {
      how: 'in the server block, which must have the "root" line itself, in place of other "expires" and Cache-Control lines:',
      write: nginxBlock,
    },
    'missing-files': {
      how: 'take any "=404" off the end of the try_files line that names index.html. Then, in the server block that serves the files:',
      write: nginxBlock,
    },
    compression: { how: 'in the server block, in place of its other gzip lines:', write: nginxBlock },
  },
};

const inHtaccess = 'in the .htaccess beside index.html';

export const apache: KnownHost = {
  label: 'Apache',
  recognise: ({ server = '' }) => /apache|litespeed/i.test(server),
  remedies: {
    ...onEveryTopic({ how: `with mod_headers, mod_rewrite and mod_deflate, ${inHtaccess}:`, write: apacheBlock }),
    'no-transform': { how: `with mod_pagespeed, ${inHtaccess}:`, snippet: 'ModPagespeed off' },
  },
};

export const caddy: KnownHost = {
  label: 'Caddy',
  recognise: ({ server = '' }) => /caddy/i.test(server),
  remedies: onEveryTopic({ how: 'in the site block:', write: caddyBlock }),
};
