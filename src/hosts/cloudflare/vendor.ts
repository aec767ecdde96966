import { existsSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import type { Writer } from '../config/changes.js';
import { ASSET_FOLDERS } from '../config/layout.js';
import { type Vendor, type VendorApp, writerOfOnly } from '../config/vendor.js';
import { readHeadersFile } from '../rule-files/headers-file.js';
import { readRedirectsFile } from '../rule-files/redirects-file.js';
import { headersFileWriter } from '../rule-files/write.js';
import { cloudflarePagesHost } from './model.js';
import { writeCloudflareRedirects } from './write.js';

const DIALECT = 'cloudflare-pages';
const NOT_FOUND_PAGE = '<!doctype html>\n<title>Not found</title>\n';

/** Cloudflare has no rule that gives a 404. It answers a missing file with the nearest 404.html above it. */
function notFoundPageWriters({ top, root, layout, paths }: VendorApp): Record<string, Writer> {
  const below = relative(top, root).replaceAll(sep, '/');
  const pages = ASSET_FOLDERS.flatMap((name): [string, Writer][] => {
    const folder = `${layout.base}${name}/`;
    const write: Writer = (text, { unguarded }) => text || (unguarded?.includes(folder) ? NOT_FOUND_PAGE : '');
    return paths.some((path) => path.startsWith(folder)) ? [[posix.join(below, name, '404.html'), write]] : [];
  });
  return Object.fromEntries(pages);
}

export const cloudflareVendor: Vendor = {
  configNames: ['_headers', '_redirects'],
  model(site, _, fileNamed, remarks) {
    const headers = readHeadersFile(fileNamed('_headers'), DIALECT, remarks);
    const redirects = readRedirectsFile(fileNamed('_redirects'), DIALECT, remarks);
    if (existsSync(join(site.folder, '_worker.js')))
      remarks.add('not-modelled', { file: '_worker.js', line: 1 }, 'a worker that answers requests itself');
    return [cloudflarePagesHost(site, headers, redirects)];
  },
  writers: (app) => ({
    ...notFoundPageWriters(app),
    _headers: headersFileWriter(DIALECT),
    _redirects: writerOfOnly(writeCloudflareRedirects, 'unguarded', 'fallback'),
  }),
};
