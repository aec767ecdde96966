import { encodingOf } from '../../../model/evidence/files.js';
import { pageUrlOf, visitOf } from '../../../model/evidence/requests.js';
import type { Site } from '../../../model/run.js';
import { isLoopback, sameOrigin } from '../../../util/url.js';
import { recogniseHost } from '../../../hosts/recognise.js';
import type { Load } from '../../speed/load.js';
import { defineRule } from '../rule.js';
import { hitsOf, shrunkTo, speedRule, type Suggestion } from './advice.js';

function brotli(site: Site, load: Load): Suggestion<'gzip'> | false {
  const runtime = site.files.find(({ brotliBytes }) => brotliBytes);
  const share = (runtime?.brotliBytes ?? Infinity) / (runtime?.answers[0]?.wireBytes ?? 1);
  const gzipped = load.downloads.filter(({ file }) => file?.answers[0] && encodingOf(file.answers[0]) === 'gzip');
  // GitHub Pages has no setting for Brotli, and a browser asks for it only on a secure origin.
  const canHelp = recogniseHost(site) !== 'github-pages' && !!visitOf(site, 'cold')?.document.secureContext;
  return (
    canHelp &&
    share < 1 && {
      cause: 'gzip',
      seen: `the runtime's .br file is ${Math.round(100 * (1 - share))}% smaller than what the host sends`,
      change: shrunkTo(share, gzipped),
      estimated: true,
    }
  );
}

function multiplexing(site: Site, load: Load): Suggestion<'http1'> | false {
  const { protocol, hostname } = new URL(pageUrlOf(site));
  const isDeployed = !site.folder && !site.server && (protocol === 'https:' || !isLoopback(hostname));
  const queued = new Set(
    load.downloads.filter(
      ({ request }) => request.protocol?.startsWith('http/1') && sameOrigin(request.url, pageUrlOf(site)),
    ),
  );
  return (
    isDeployed &&
    queued.size > 0 && {
      cause: 'http1',
      seen: `${queued.size} requests take turns on six connections`,
      change: (download) => queued.has(download) && { multiplexed: true },
    }
  );
}

export const speedTransfer = defineRule({
  ...speedRule,
  id: 'speed/transfer',
  about: 'The host could deliver the same files sooner. The protocol is judged only on a deployed site.',
  causes: {
    gzip: {
      says: 'The host sends gzip, although it has the Brotli files',
      fix: 'Let it answer with the published .br file and "Content-Encoding: br" where the browser accepts that. On nginx that takes the ngx_brotli module and "brotli_static on"; on Caddy, "precompressed br gzip".',
    },
    http1: {
      says: 'The host speaks only HTTP/1.1',
      fix: 'Turn HTTP/2 on in the server, or in the proxy or CDN that visitors connect to. Browsers use it only over HTTPS.',
    },
  },
  judge: (site, { load }) => hitsOf<'gzip' | 'http1'>(load, [brotli(site, load), multiplexing(site, load)]),
});
