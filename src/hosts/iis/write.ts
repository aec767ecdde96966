// Adds to a web.config inside the sections that it has, since IIS answers 500.19 to a second section of one name.
import { groupBy } from '../../util/lists.js';
import { cacheControlFor, Untouchable, type Changes, type Writer } from '../config/changes.js';
import {
  ASSET_EXTENSIONS,
  ASSET_FOLDERS,
  escapeRegExp,
  fingerprintPattern,
  IMMUTABLE,
  ISOLATION_HEADERS,
  starred,
} from '../config/layout.js';
import { siteWideIn } from './read.js';
import { elementsAt, isTrue, parseXml, withChildren, type Element } from './xml.js';

const EMPTY = '<?xml version="1.0" encoding="UTF-8"?>\n<configuration>\n</configuration>\n';

/** Lines for the element at `path`, below <system.webServer>. */
interface Addition {
  path: string[];
  lines: string[];
  /** The child that these lines go before. Without one they go last. */
  before?: { words: string; find: (children: Element[]) => Element | undefined };
  /** The lines are of use only before that child. */
  needsIt?: boolean;
}

const rule = (name: string, attributes: string, body: string[]): string[] => [
  `<rule name="${name}"${attributes}>`,
  ...body.map((line) => `  ${line}`),
  '</rule>',
];

const conditions = (list: string[]): string[] => [
  '<conditions>',
  ...list.map((each) => `  <add ${each} />`),
  '</conditions>',
];

/** The usual rules for .br and .gz files stop the rules after them, and a <clear /> drops those before it. */
const FIRST = {
  words: 'At the start, after any <clear />,',
  find: (children: Element[]) => children[children.findLastIndex(({ name }) => name === 'clear') + 1],
};

const cachingRule = (name: string, uri: string, value: string, more: string[] = []): Addition => ({
  path: ['rewrite', 'outboundRules'],
  before: FIRST,
  lines: rule(name, '', [
    '<match serverVariable="RESPONSE_Cache_Control" pattern=".*" />',
    ...conditions([
      `input="{REQUEST_URI}" pattern="${uri}"`,
      'input="{RESPONSE_STATUS}" pattern="^(200|304)$"',
      ...more,
    ]),
    `<action type="Rewrite" value="${value}" />`,
  ]),
});

/** A pattern for the start of a request below the app's base. It holds both before and after a rewrite into wwwroot. */
const startOf = (base: string): string => `(^${escapeRegExp(base)}|wwwroot[/\\\\](${escapeRegExp(base.slice(1))})?)`;

/** A rule for each value of Cache-Control. */
function cachingRules(changes: Changes): Addition[] {
  const { layout, immutable = [], stale = [] } = changes;
  const { base } = layout;
  const belowBase = startOf(base);
  const nameOf = (path: string) =>
    path === base ? '(index\\.html)?' : escapeRegExp(path.slice(base.length)).replace(/[&<"]/g, '.');
  const lasting = groupBy(immutable, (glob) => cacheControlFor(changes, starred(glob), IMMUTABLE));
  return [
    ...[...groupBy(stale, (path) => cacheControlFor(changes, path, 'no-cache'))].map(([value, paths]) =>
      cachingRule(
        'Files that keep their name',
        `${belowBase}(${paths.map(nameOf).join('|')})(\\.br|\\.gz)?(\\?|$)`,
        value,
      ),
    ),
    ...[...lasting].map(([value, fingerprinted]) =>
      cachingRule(
        'Fingerprinted files',
        `${belowBase}${fingerprintPattern({ ...layout, fingerprinted })}(\\.br|\\.gz)?$`,
        value,
        ['input="{RESPONSE_CONTENT_TYPE}" pattern="^text/html" negate="true"'],
      ),
    ),
  ];
}

const IS_NO_FILE = 'input="{REQUEST_FILENAME}" matchType="IsFile" negate="true"';
const ASSETS = `(^|[/\\\\])(${ASSET_FOLDERS.join('|')})[/\\\\]|\\.(${ASSET_EXTENSIONS.join('|')})$`;

/** Whether a rule rewrites what is no file to a page on this site. */
const isFallback = (element: Element): boolean =>
  elementsAt(element, 'conditions', 'add').some(
    ({ attributes }) => attributes.matchType?.toLowerCase() === 'isfile' && isTrue(attributes.negate),
  ) &&
  elementsAt(element, 'action').some(
    ({ attributes: { type, url = '' } }) => type?.toLowerCase() === 'rewrite' && /^[^{:]*([/\\]|\.html)$/.test(url),
  );

const MISSING_FILES: Addition = {
  path: ['rewrite', 'rules'],
  before: { words: 'Just before the fallback rule', find: (children) => children.find(isFallback) },
  needsIt: true,
  lines: rule('Missing files', ' stopProcessing="true"', [
    `<match url="${ASSETS}" />`,
    ...conditions([IS_NO_FILE]),
    '<action type="CustomResponse" statusCode="404" statusReason="Not Found" statusDescription="Not Found" />',
  ]),
};

/** `folder` is the way from web.config to the app's files: "wwwroot/" in a publish folder. */
function additionsFor(changes: Changes, folder: string): Addition[] {
  const { revalidate, types = {}, fallback, unguarded = [], compression, isolation } = changes;
  const { base } = changes.layout;
  const replacing = (path: string[], tag: string, key: string, name: string, rest: string): Addition => ({
    path,
    lines: [`<remove ${key}="${name}" />`, `<${tag} ${key}="${name}" ${rest} />`],
  });
  return [
    ...Object.entries(types).map(([extension, type]) =>
      replacing(['staticContent'], 'mimeMap', 'fileExtension', extension, `mimeType="${type}"`),
    ),
    revalidate ? { path: ['staticContent'], lines: ['<clientCache cacheControlMode="DisableCache" />'] } : [],
    cachingRules(changes),
    unguarded.length > 0 ? MISSING_FILES : [],
    fallback
      ? {
          path: ['rewrite', 'rules'],
          lines: rule('App routes', ' stopProcessing="true"', [
            `<match url="${ASSETS}" negate="true" />`,
            ...conditions([
              IS_NO_FILE,
              'input="{REQUEST_FILENAME}" matchType="IsDirectory" negate="true"',
              ...(base === '/' ? [] : [`input="{REQUEST_URI}" pattern="${startOf(base)}"`]),
            ]),
            `<action type="Rewrite" url="${folder}index.html" />`,
          ]),
        }
      : [],
    compression
      ? ['application/wasm', 'application/octet-stream'].map((type) =>
          replacing(['httpCompression', 'dynamicTypes'], 'add', 'mimeType', type, 'enabled="true"'),
        )
      : [],
    ...Object.entries(isolation ? ISOLATION_HEADERS : {}).map(([name, value]) =>
      replacing(['httpProtocol', 'customHeaders'], 'add', 'name', name, `value="${value}"`),
    ),
  ].flat();
}

const wrapped = (names: string[], lines: string[]): string[] =>
  names.reduceRight((inner, name) => [`<${name}>`, ...inner.map((line) => `  ${line}`), `</${name}>`], lines);

/** IIS refuses two rules of one name, so a rule whose name is taken gets a number. */
function withFreeName([first = '', ...rest]: string[], siblings: Element[]): string[] {
  const name = /^<rule name="(.*?)"/.exec(first)?.[1] ?? '';
  const taken = siblings.map(({ attributes }) => attributes.name?.toLowerCase());
  let free = name;
  for (let count = 2; name && taken.includes(free.toLowerCase()); count++) free = `${name} ${count}`;
  return [first.replace(name, free), ...rest];
}

function withAddition(text: string, { path, lines, before, needsIt }: Addition): string {
  const [root] = elementsAt(parseXml(text), 'configuration');
  const servers = siteWideIn(root);
  const bare = (xml: string) => xml.replace(/\s+|<!--[^]*?-->|(?<=<rule) name="[^"]*"/g, '');
  for (let depth = path.length; depth >= 0; depth--) {
    const [parent] = servers.flatMap((server) => elementsAt(server, ...path.slice(0, depth)));
    if (!parent) continue;
    if (parent.attributes.configSource !== undefined)
      throw new Untouchable(parent.place, `<${parent.name}> takes its content from ${parent.attributes.configSource}`);
    if (depth < path.length) return needsIt ? text : withChildren(text, parent, wrapped(path.slice(depth), lines));
    const next = before?.find(parent.children);
    if (bare(text.slice(parent.start, parent.end)).includes(bare(lines.join(''))) || (needsIt && !next)) return text;
    const rival = lines[0]?.startsWith('<clientCache') && elementsAt(parent, 'clientCache')[0];
    if (rival) return withCacheMode(text, rival);
    return withChildren(text, parent, withFreeName(lines, parent.children), next);
  }
  return root && !needsIt ? withChildren(text, root, wrapped(['system.webServer', ...path], lines)) : text;
}

/** A <clientCache> that sets no lifetime gets the mode, and keeps all else. One that sets a lifetime is the user's choice. */
function withCacheMode(
  text: string,
  { attributes: { cacheControlMode = 'NoControl' }, start, opened }: Element,
): string {
  if (cacheControlMode.toLowerCase() !== 'nocontrol') return text;
  const tag = text.slice(start, opened).replace(/\s+cacheControlMode\s*=\s*(["']).*?\1/, '');
  return text.slice(0, start) + tag.replace('<clientCache', '$& cacheControlMode="DisableCache"') + text.slice(opened);
}

export const webConfigWriter =
  (folder: string): Writer =>
  (text, changes) => {
    const additions = additionsFor(changes, folder);
    return additions.length === 0 ? text : additions.reduce(withAddition, text.trim() ? text : EMPTY);
  };

/** The additions for a web.config as the SDK publishes it, each under a comment that says where it goes. */
export const webConfigSnippet = (changes: Changes): string =>
  additionsFor(changes, 'wwwroot/')
    .flatMap(({ path, lines, before }, index, all) => [
      ...(all[index - 1]?.path.join() === path.join() && all[index - 1]?.before === before
        ? []
        : [`<!-- ${before ? `${before.words} in` : 'At the end of'} ${path.map((name) => `<${name}>`).join('')} -->`]),
      ...lines,
    ])
    .join('\n');
