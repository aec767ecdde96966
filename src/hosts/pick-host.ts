// Which host a folder is meant for, by the files in it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { HostPresetName } from '../model/names.js';
import { uniqueBy } from '../util/lists.js';
import { findConfigFile } from './serving/config-files.js';

/** Every publish has a web.config, so that is no sign of IIS. The first sign that is there decides. */
const SIGNS: [file: string, host: HostPresetName | 'either'][] = [
  ['staticwebapp.config.json', 'azure-swa'],
  ['netlify.toml', 'netlify'],
  ['wrangler.toml', 'cloudflare-pages'],
  ['_routes.json', 'cloudflare-pages'],
  ['_worker.js', 'cloudflare-pages'],
  ['_redirects', 'either'],
  ['_headers', 'either'],
  ['.nojekyll', 'github-pages'],
  ['CNAME', 'github-pages'],
];

/** Netlify needs a fallback to index.html, which Cloudflare drops. It alone has forced rules, the status 404 and passwords. */
const NETLIFY_ONLY = /^[^#\n:]*(\*\s+\S*index\.html\s+200|\s\d{3}!|\s404)(\s|$)|^\s*Basic-Auth:/im;

export interface PickedHost {
  name: HostPresetName;
  /** Completes "… was served as <name>, since". */
  reason: string;
}

export async function pickHost(folders: string[]): Promise<PickedHost | undefined> {
  const signs = SIGNS.filter(([file]) => folders.some((folder) => existsSync(join(folder, file))));
  const isSettled = signs.some(([, host]) => host === 'netlify' || host === 'cloudflare-pages');
  const shared = await Promise.all(['_redirects', '_headers'].map((name) => findConfigFile(name, folders)));
  const either: HostPresetName[] = shared.some((file) => file && NETLIFY_ONLY.test(file.text))
    ? ['netlify', 'cloudflare-pages']
    : ['cloudflare-pages', 'netlify'];
  const fitting = signs.flatMap(([file, host]) =>
    (host !== 'either' ? [host] : isSettled ? [] : either).map((name) => ({ name, file })),
  );
  const [first, ...others] = uniqueBy(fitting, ({ name }) => name);
  if (!first) return undefined;
  const alternatives = others.map(({ name, file }) => `${name} (${file})`).join(' and ');
  return {
    name: first.name,
    reason: `it has ${first.file}${alternatives && `. It also fits ${alternatives}: choose with --host`}`,
  };
}
