import { type KnownHost, onEveryTopic } from '../config/remedy.js';
import { webConfigSnippet } from './write.js';

export const isIis = (server: string): boolean => /microsoft-iis/i.test(server);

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
