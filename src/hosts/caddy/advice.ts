import { type KnownHost, onEveryTopic } from '../config/remedy.js';
import { caddyBlock } from './write.js';

export const caddy: KnownHost = {
  label: 'Caddy',
  recognise: ({ server = '' }) => /caddy/i.test(server),
  remedies: onEveryTopic({ how: 'in the site block:', write: caddyBlock }),
};
