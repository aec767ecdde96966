import { type KnownHost, onEveryTopic } from '../config/remedy.js';
import { apacheBlock } from './write.js';

const inHtaccess = 'in the .htaccess beside index.html';

export const apache: KnownHost = {
  label: 'Apache',
  recognise: ({ server = '' }) => /apache|litespeed/i.test(server),
  remedies: {
    ...onEveryTopic({ how: `with mod_headers, mod_rewrite and mod_deflate, ${inHtaccess}:`, write: apacheBlock }),
    'no-transform': { how: `with mod_pagespeed, ${inHtaccess}:`, snippet: 'ModPagespeed off' },
  },
};
