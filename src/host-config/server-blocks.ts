// Blocks for nginx, Apache and Caddy. Each goes beside a config that bootlens can't see, so it must not collide with one.
import type { AppLayout } from '../model/hosting.js';
import type { Changes } from './changes.js';
import {
  ASSET_EXTENSIONS,
  ASSET_FOLDERS,
  ASSET_PATTERN,
  BOOT_TYPES,
  escapeRegExp,
  fingerprintPattern,
  IMMUTABLE,
  ISOLATION_HEADERS,
} from './layout.js';

const COMPRESSED_TYPES =
  'application/wasm application/octet-stream application/javascript text/javascript application/json text/css';

/** A regular expression for the start of a request's path and query, if it asks for one of the app's assets. */
const assetRequest = ({ base }: AppLayout): string =>
  `${escapeRegExp(encodeURI(base))}((${ASSET_FOLDERS.join('|')})/|[^?]*\\.(${ASSET_EXTENSIONS.join('|')})([? ]|$))`;

/**
 * Regular expressions for the app's files that keep their name, and for those with a fingerprint if they are to be cached.
 * An API on the same host matches neither, nor does a server's page that is cached as it should be.
 */
function cachingPatterns({ layout, immutable = [], stale = [] }: Changes): { stable: string; fingerprinted?: string } {
  const belowBase = (pattern: string) => `^${escapeRegExp(layout.base)}${pattern}$`;
  const page = layout.isStatic || stale.includes(layout.base) ? '|' : '';
  return {
    stable: belowBase(String.raw`(_framework/.*|appsettings.*\.json|.*\.(html|js|mjs|css|webmanifest)${page})`),
    fingerprinted: immutable.length > 0 ? belowBase(fingerprintPattern(layout)) : undefined,
  };
}

/** The lines of each change that is asked for. */
const blockOf = (...parts: (string[] | false | undefined)[]): string =>
  parts.flatMap((lines) => (lines ? [lines.join('\n')] : [])).join('\n\n');

/**
 * It adds no `location` for files, which would not inherit the `root` or `proxy_pass` of the user's `location /`. It sets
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

export function caddyBlock(changes: Changes): string {
  const { layout, revalidate, types, fallback, unguarded, compression, isolation } = changes;
  const { stable, fingerprinted } = cachingPatterns(changes);
  const { base } = layout;
  const matcher = (name: string, lines: string[]) => [`@${name} {`, ...lines.map((line) => `    ${line}`), '}'];
  return blockOf(
    revalidate && [
      ...matcher('app_stable', [
        `path_regexp ${stable}`,
        ...(fingerprinted ? [`not path_regexp ${fingerprinted}`] : []),
      ]),
      // Caddy sets a header before it knows the status, so "file" keeps a 404 from being cached.
      ...(fingerprinted ? matcher('app_fingerprinted', [`path_regexp ${fingerprinted}`, 'file']) : []),
      ...(layout.isStatic ? ['@app_page header Accept text/html*'] : []),
      ...[
        ['app_stable', 'no-cache'],
        ...(layout.isStatic ? [['app_page', 'no-cache']] : []),
        ...(fingerprinted ? [['app_fingerprinted', IMMUTABLE]] : []),
      ].flatMap(([name, value]) => [`header @${name} {`, `    Cache-Control "${value}"`, '    defer', '}']),
    ],
    types &&
      ['.wasm', '.mjs', '.dat'].flatMap((extension) => [
        `@app${extension} path *${extension}`,
        `header @app${extension} Content-Type ${BOOT_TYPES[extension]}`,
      ]),
    !!unguarded?.length && [
      ...matcher('app_missing', [
        `path ${base}index.html`,
        `vars_regexp {http.request.orig_uri.path} \`^${assetRequest(layout)}\``,
      ]),
      'respond @app_missing 404',
    ],
    fallback && [
      ...matcher('app_route', [
        `path ${base}*`,
        'header Accept text/html*',
        `not path_regexp ^${escapeRegExp(base)}(${ASSET_PATTERN})`,
        'not file {path} {path}/index.html',
      ]),
      'header @app_route Cache-Control no-cache',
      `rewrite @app_route ${base}index.html`,
    ],
    compression && [
      'encode {',
      '    gzip',
      '    match {',
      ...[
        'text/*',
        ...COMPRESSED_TYPES.split(' ')
          .filter((type) => !type.startsWith('text/'))
          .map((type) => `${type}*`),
      ].map((type) => `        header Content-Type ${type}`),
      '    }',
      '}',
    ],
    isolation && Object.entries(ISOLATION_HEADERS).map(([name, value]) => `header ${name} ${value}`),
  );
}

export const serverBlocks = { nginx: nginxBlock, apache: apacheBlock, caddy: caddyBlock };
export type WebServerName = keyof typeof serverBlocks;
export const isWebServer = (name: string): name is WebServerName => name in serverBlocks;
