import type { Changes } from '../config/changes.js';
import { ASSET_PATTERN, BOOT_TYPES, escapeRegExp, IMMUTABLE, ISOLATION_HEADERS } from '../config/layout.js';
import { assetRequest, blockOf, cachingPatterns, COMPRESSED_TYPES } from '../config/server-blocks.js';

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
