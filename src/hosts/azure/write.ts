import { applyEdits, modify, type JSONPath } from 'jsonc-parser';
import type { AppLayout, Glob } from '../../model/hosting.js';
import { extensionOf } from '../../util/url.js';
import { cacheControlFor, Untouchable, type Changes, type Writer } from '../config/changes.js';
import {
  ASSET_EXTENSIONS,
  ASSET_FOLDERS,
  IMMUTABLE,
  ISOLATION_HEADERS,
  matchesGlob,
  sampleOf,
  starred,
} from '../config/layout.js';
import { endOfLineIn, Remarks } from '../config/text.js';
import { isFor, matchesRoute, readAzureConfig, rooted, type AzureConfig } from './read.js';

const configIn = (text: string): AzureConfig => readAzureConfig({ text }, new Remarks());

function edited(text: string, path: JSONPath, value: unknown, isArrayInsertion = false): string {
  const indent = /^([ \t]+)"/m.exec(text)?.[1] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length, eol: endOfLineIn(text) };
  return applyEdits(text, modify(text, path, value, { formattingOptions, isArrayInsertion }));
}

/** The user's own spelling of a header's name, where they have one. */
const keyFor = (name: string, headers: Record<string, string> = {}): string =>
  Object.keys(headers).find((key) => key.toLowerCase() === name.toLowerCase()) ?? name;

const KNOWN_KEYS = ['route', 'methods', 'allowedRoles', 'headers', 'rewrite', 'redirect', 'statusCode'];

/**
 * A request gets only the first route that matches it. So a new route goes just before the one that it takes requests from,
 * and copies that one's methods, roles and headers: otherwise it would open files that need a sign-in.
 */
function withCaching(text: string, route: string, sample: string, value: string): string {
  const { routes, placeOf } = configIn(text);
  const at = routes.findIndex((each) => isFor(each, 'GET') && matchesRoute(each.route, sample));
  const shadowed = routes[at];
  const key = keyFor('Cache-Control', shadowed?.headers);
  if (shadowed?.redirect ?? shadowed?.rewrite ?? shadowed?.statusCode) return text;
  const isSamePath = (other: string) => [route, route.replace(/\/index\.html$/, '/')].includes(rooted(other));
  if (shadowed && isSamePath(shadowed.route)) return edited(text, ['routes', at, 'headers', key], value);
  const unknown = Object.keys(shadowed ?? {}).find((name) => !KNOWN_KEYS.includes(name));
  if (unknown) throw new Untouchable(placeOf('routes', at, unknown), `a new route would have to copy "${unknown}"`);
  // A later route for other methods, such as one that allows POST to admins alone, must still get its requests.
  const hasOtherMethods = routes.some((each) => each.methods && matchesRoute(each.route, sample));
  const methods = shadowed?.methods ?? (hasOtherMethods ? ['GET'] : undefined);
  const added = {
    route,
    methods,
    allowedRoles: shadowed?.allowedRoles,
    headers: { ...shadowed?.headers, [key]: value },
  };
  return edited(text, ['routes', shadowed ? at : routes.length], added, true);
}

/** Keeps the fallback from the files that match these patterns. */
function withExcluded(text: string, patterns: string[]): string {
  return patterns.reduce((merged, pattern) => {
    const { exclude } = configIn(merged).navigationFallback ?? {};
    if (exclude?.some((each) => rooted(each) === pattern)) return merged;
    const path = ['navigationFallback', 'exclude'];
    return exclude ? edited(merged, [...path, exclude.length], pattern, true) : edited(merged, path, [pattern]);
  }, text);
}

/** This host takes only an extension after the star. */
const byExtension = ({ prefix, suffix }: Glob): Glob => ({ prefix, suffix: extensionOf(suffix) });

export const writeAzureConfig: Writer = (original, changes) => {
  const { layout, immutable = [], stale = [], revalidate, types = {}, fallback, unguarded = [], isolation } = changes;
  const start = original.trim() ? original : '{}\n';
  let text = start;
  const set = (path: JSONPath, value: unknown) => (text = edited(text, path, value));
  const { globalHeaders, navigationFallback } = configIn(text);

  const globs = immutable.filter((glob) => !layout.stable.some((path) => matchesGlob(byExtension(glob), path)));
  // Here "dotnet.*.js" may match "dotnet.js" too, which the next build may have.
  for (const glob of globs.filter(({ prefix }) => prefix.endsWith('.'))) {
    const path = glob.prefix + extensionOf(glob.suffix).slice(1);
    text = withCaching(text, path, path, cacheControlFor(changes, starred(glob), 'no-cache'));
  }
  for (const path of stale) {
    const route = path.replace(/\/$/, '/index.html');
    text = withCaching(text, route, route, cacheControlFor(changes, path, 'no-cache'));
  }
  for (const glob of globs)
    text = withCaching(
      text,
      starred(byExtension(glob)),
      sampleOf(glob),
      cacheControlFor(changes, starred(glob), IMMUTABLE),
    );

  const headers = { ...(revalidate && { 'Cache-Control': 'no-cache' }), ...(isolation && ISOLATION_HEADERS) };
  for (const [name, value] of Object.entries(headers)) set(['globalHeaders', keyFor(name, globalHeaders)], value);
  for (const [extension, type] of Object.entries(types)) set(['mimeTypes', extension], type);

  // A fallback of the user's stays as it is, since it may lead to a function that the folder does not have.
  const addsFallback = fallback && !navigationFallback;
  if (addsFallback) set(['navigationFallback', 'rewrite'], `${layout.base}index.html`);
  if (addsFallback || (navigationFallback && unguarded.length > 0)) text = withExcluded(text, excludedAssets(layout));
  return text === start ? original : text;
};

const excludedAssets = ({ base }: AppLayout): string[] => [
  ...ASSET_FOLDERS.map((folder) => `${base}${folder}/*`),
  `${base}*.{${ASSET_EXTENSIONS.join()}}`,
];

/** What to add to a fallback that the config has already. */
export const excludeSnippet = ({ layout }: Changes): string => `"exclude": ${JSON.stringify(excludedAssets(layout))}`;
