import type { Changes } from '../config/changes.js';
import { ASSET_FOLDERS, ASSET_PATTERN, BOOT_TYPES, IMMUTABLE, ISOLATION_HEADERS } from '../config/layout.js';
import { assetRequest, blockOf, cachingPatterns, COMPRESSED_TYPES } from '../config/server-blocks.js';

export function apacheBlock(changes: Changes): string {
  const { layout, revalidate, types, fallback, unguarded, compression, isolation } = changes;
  const { stable, fingerprinted } = cachingPatterns(changes);
  const cacheControl = (pattern: string, value: string, more = '') =>
    `Header set Cache-Control "${value}" "expr=%{REQUEST_URI} =~ m#${pattern}#${more}"`;
  return blockOf(
    revalidate && [
      cacheControl(stable, 'no-cache'),
      ...(fingerprinted ? [cacheControl(fingerprinted, IMMUTABLE, ' && %{CONTENT_TYPE} !~ m#^text/html#')] : []),
    ],
    types && Object.entries(BOOT_TYPES).map(([extension, type]) => `AddType ${type} ${extension}`),
    !!unguarded?.length && [
      'RewriteEngine On',
      `RewriteCond %{THE_REQUEST} "^\\w+ ${assetRequest(layout)}"`,
      'RewriteRule ^index\\.html$ - [R=404,L]',
      // Apache skips the rule above for the page that FallbackResource sends.
      'RewriteCond %{REQUEST_FILENAME} !-f',
      `RewriteRule ^(${ASSET_FOLDERS.join('|')})/ - [R=404,L]`,
    ],
    fallback && [
      'RewriteEngine On',
      'RewriteCond %{REQUEST_FILENAME} !-f',
      'RewriteCond %{REQUEST_FILENAME} !-d',
      `RewriteRule !^(${ASSET_PATTERN}) "${layout.base}index.html" [L]`,
    ],
    // Apache compresses by type, and has none for these.
    compression && !types && ['AddType application/octet-stream .dat .blat .dll .webcil'],
    compression && [`AddOutputFilterByType DEFLATE text/html ${COMPRESSED_TYPES}`],
    (compression ?? revalidate) && [
      '# mod_deflate adds "-gzip" to the ETag, and would never answer 304 without this line.',
      `RequestHeader edit If-None-Match '^"(.*)-gzip"$' '"$1"'`,
    ],
    isolation && Object.entries(ISOLATION_HEADERS).map(([name, value]) => `Header set ${name} ${value}`),
  );
}
