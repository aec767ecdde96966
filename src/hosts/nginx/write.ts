import type { Changes } from '../config/changes.js';
import { escapeRegExp, ISOLATION_HEADERS } from '../config/layout.js';
import { assetRequest, blockOf, cachingPatterns, COMPRESSED_TYPES } from '../config/server-blocks.js';

/**
 * The block adds no `location` for files, which would not inherit the `root` or `proxy_pass` of the user's `location /`. It sets
 * caching with `expires`, which replaces an upstream's header, and hides no `add_header` of another level. The user's own
 * fallback may answer a missing file with the page, so a file is cached for good only if nginx sees it on the disk.
 */
export function nginxBlock(changes: Changes): string {
  const { layout, revalidate, types = {}, fallback, unguarded, compression, isolation } = changes;
  const { stable, fingerprinted } = cachingPatterns(changes);
  const base = escapeRegExp(layout.base);
  const typeLines = Object.entries(types).map(([extension, type]) => `${type} ${extension.slice(1)};`);
  return blockOf(
    revalidate && [
      'set $app_expires off;',
      `if ($uri ~ "${stable}") { set $app_expires epoch; }`,
      ...(layout.isStatic ? ['if ($http_accept ~ "text/html") { set $app_expires epoch; }'] : []),
      ...(fingerprinted
        ? [
            'set $app_lifetime off;',
            `if (-d "$document_root${layout.base}_framework") { set $app_lifetime epoch; }`,
            'if (-f $request_filename) { set $app_lifetime 1y; }',
            `if ($uri ~ "${fingerprinted}") { set $app_expires $app_lifetime; }`,
          ]
        : []),
      'expires $app_expires;',
    ],
    // A "types" block takes the place of the inherited one, so nginx's own list is included again.
    typeLines.length > 0 && ['include mime.types;', `types { ${typeLines.join(' ')} }`],
    !!unguarded?.length && [
      'set $app_answer "";',
      `if ($request_uri ~ "^${assetRequest(layout)}") { set $app_answer $uri; }`,
      `if ($app_answer = "${layout.base}index.html") { return 404; }`,
    ],
    fallback && [
      'error_page 404 = @app_route;',
      'location @app_route {',
      `    if ($request_uri ~ "^${assetRequest(layout)}") { return 404; }`,
      `    if ($uri !~ "^${base}") { return 404; }`,
      `    rewrite ^ "${layout.base}index.html" last;`,
      '}',
    ],
    // gzip_static is left off, since it would serve the stale .gz of a page that a deploy has edited.
    compression && [
      'gzip on;',
      'gzip_comp_level 5;',
      'gzip_vary on;',
      'gzip_proxied any;',
      `gzip_types ${COMPRESSED_TYPES};`,
    ],
    isolation && Object.entries(ISOLATION_HEADERS).map(([name, value]) => `add_header ${name} ${value};`),
  );
}
