import { type KnownHost, onEveryTopic } from '../config/remedy.js';
import { nginxBlock } from './write.js';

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
